/*
 * The one path that every write takes, from SNMP, ifyangctl or NETCONF: validate, stage the file,
 * change the kernel, commit the file, and only then acknowledge. A failure undoes all of it.
 * Transactions run to their end on the loop's thread, so they never overlap.
 */
#ifndef IFYANG_TXN_TXN_H
#define IFYANG_TXN_TXN_H

#include "reconcile/watch.h"
#include "statedir/statedir.h"
#include "yang/running.h"

enum face { FACE_SNMP, FACE_CTL, FACE_NETCONF, FACE_FILE, FACE_DAEMON };

struct author {
    enum face face;
    uid_t uid;        /* for the control socket's two faces */
    unsigned session; /* likewise; or 0 */
};

struct admin_change {
    int index;
    bool up;
};

/* Those of a confirmed commit (RFC 6241 section 8.4). A zeroed one is a plain change. */
struct confirm_options {
    uint32_t seconds; /* until the change is undone, unless it is confirmed */
    bool about_trial; /* it is about the change that waits, which without `seconds` it confirms */
    const char *persist, *persist_id; /* or NULL */
};

struct txn_request {
    const struct edit *edits;
    size_t edit_count;
    const struct admin_change *admin; /* made in the kernel and not stored */
    size_t admin_count;
    struct author author;
    struct confirm_options confirm;
    bool test_only; /* stop after validating */
    bool past_lock;

    /* Each may be NULL. */
    struct buf *notes;        /* gets a line for each thing that went, or did not come back */
    struct inventory *losses; /* gets what the kernel took because of `admin` */
    const struct inventory *give_back; /* those of the request that this one reverses */
};

/* A change that is in effect, but is not in running.json until it is confirmed. */
struct trial {
    struct running *base; /* what running.json has; NULL if no change waits */
    struct config *base_config;
    struct author owner;
    char *persist; /* or NULL */
    ev_timer timeout;
    struct journal journal;

    /* The SETs of ifAdminStatus meanwhile, which must be made again after an undo. */
    struct admin_change *admin;
    size_t admin_count;
};

/*
 * The candidate datastore is running with these edits, and a commit applies them to running as it
 * is then. While the candidate is locked, `built` is its content and does not follow running.
 */
struct candidate {
    struct edit *edits;
    size_t count;
    struct running *built; /* the result so far, or NULL; it spares each edit the earlier ones */
    unsigned editor;       /* the session that last changed it */
    unsigned lock_holder;  /* a session, or 0 */

    /* The sessions that may not know yet that their confirmed commit was undone. */
    unsigned *to_be_told;
    size_t to_be_told_count;
};

struct undo_file {
    size_t length, length_before; /* now, and before the work that is under way */
};

/* Set the first five and zero the rest. */
struct txn {
    struct ev_loop *loop;
    const struct schema *schema;
    struct store *store;
    struct kernel *kernel;
    struct statedir *dir;

    struct running *running;
    bool read_only;
    bool can_change_links;
    struct host host;  /* set its heartbeat, and whether its managers are ignored */
    bool only_created; /* txn_load applies only what created links need */
    /* Asked only if there is no file `applied`, since releases before 0.6.0 kept none. */
    bool (*has_run_in_this_boot)(const struct statedir *dir);
    struct watch *watch; /* NULL until running.json has been loaded */
    struct undo_file undo_file;
    unsigned lock_holder; /* a session, or 0 */
    struct trial trial;
    struct candidate candidate;

    /* Hears of each edit that was committed. */
    void (*on_commit)(void *context, const struct edit *edit);
    void *on_commit_context;

    /* Hears of each change of the configuration, with a walk over it that has not begun. */
    void (*on_change)(void *context, struct author author, struct config_diff diff);
    void *on_change_context;
};

/* txn.c */

bool txn_commit(struct txn *txn, const struct txn_request *request, struct error *error);

/* load.c */

/* Undoes what an earlier ifyangd died in the middle of. */
void txn_start(struct txn *txn);
void txn_stop(struct txn *txn);

/* Takes running.json into use; with `test_only`, just checks it. On failure nothing changes. */
bool txn_load(struct txn *txn, bool test_only, struct error *error);

/* Fails if running.json has never been loaded, and so must be neither replaced nor shown. */
bool txn_check_loaded(const struct txn *txn, struct error *error);

/* Fails if the setting read-only keeps some of the configuration from being applied. */
bool txn_check_read_only(const struct txn *txn, const struct config *config, struct error *error);

/* trial.c */

/*
 * Undoes the change that waits. `persist_id` may be NULL. `notes` gets a line for each thing that
 * is not back, and `*whole` is false if one of them is lost.
 */
bool trial_cancel(struct txn *txn, struct author author, const char *persist_id, struct buf *notes,
                  bool *whole, struct error *error);

/* The same for a reason of our own, if a change waits. */
void trial_abandon(struct txn *txn, const char *why);

/* candidate.c */

/* Takes over the edit. As RFC 7950 section 8.3.3 says, the result is not validated. */
bool candidate_edit(struct txn *txn, struct edit *edit, unsigned session, struct error *error);

/* Its content, which the caller frees; or NULL. */
struct running *candidate_build(const struct txn *txn, struct error *error);

/* With one more edit, unless that is NULL. */
bool candidate_validate(struct txn *txn, const struct edit *edit, struct error *error);

bool candidate_commit(struct txn *txn, struct author author, struct confirm_options confirm,
                      struct error *error);
bool candidate_discard(struct txn *txn, unsigned session, struct error *error);

/* sessions.c: NETCONF's locks, on running or on the candidate. */

bool txn_lock(struct txn *txn, bool candidate, unsigned session, struct error *error);
bool txn_unlock(struct txn *txn, bool candidate, unsigned session, struct error *error);

/* The session has closed or was killed. */
void txn_end_session(struct txn *txn, unsigned session);

/* Frees what the transactions have left. No change may be waiting. */
void txn_clear(struct txn *txn);

#endif
