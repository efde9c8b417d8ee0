/*
 * The one path that every write takes, from SNMP, ifyangctl or NETCONF: validate, stage the file,
 * change the kernel, commit the file, and only then acknowledge. A failure undoes all of it.
 * Transactions run to their end on the loop's thread, so they never overlap.
 */
#ifndef IFYANG_TXN_TXN_H
#define IFYANG_TXN_TXN_H

#include "reconcile/reconcile.h"
#include "txn/statedir.h"
#include "yang/running.h"

struct admin_change {
    int index;
    bool up;
};

struct txn_request {
    const struct edit *edit;
    const struct admin_change *admin; /* made in the kernel and not stored */
    size_t admin_count;
    unsigned session; /* the client that asks, or 0 for SNMP */
    bool test_only;   /* stop after validating */
    bool past_lock;
};

/* Set the first four and zero the rest. */
struct txn {
    const struct schema *schema;
    struct store *store;
    struct kernel *kernel;
    struct statedir *dir;

    struct running *running;
    bool read_only;
    bool can_change_links;
    void (*heartbeat)(void); /* as in struct journal */
    unsigned lock_holder;    /* a session, or 0 */

    /* Hears of each edit that was committed. */
    void (*on_commit)(void *context, const struct edit *edit);
    void *on_commit_context;
};

void txn_clear(struct txn *txn);

/* Takes running.json into use; with `test_only`, just checks it. On failure nothing changes. */
bool txn_load(struct txn *txn, bool test_only, struct error *error);

bool txn_commit(struct txn *txn, const struct txn_request *request, struct error *error);

/* Applies the configuration to the kernel as at start, for when that has become allowed. */
void txn_reapply(struct txn *txn);

/* The same for links of these names, which came or went. A watch_fn for a struct txn. */
bool txn_follow(void *context, const struct sighting *sightings, size_t count);

/* The NETCONF lock on the running datastore. */
bool txn_lock(struct txn *txn, unsigned session, struct error *error);
bool txn_unlock(struct txn *txn, unsigned session, struct error *error);

/* The session has closed or was killed. */
void txn_end_session(struct txn *txn, unsigned session);

#endif
