/* What the files of src/txn share behind txn.h. */
#ifndef IFYANG_TXN_PRIVATE_H
#define IFYANG_TXN_PRIVATE_H

#include "reconcile/retry.h"
#include "reconcile/tell.h"
#include "txn/txn.h"

/* A valid configuration that is not in use yet, in both its forms. */
struct proposal {
    struct running *running;
    struct config *config;
    bool has_failed; /* the kernel did not take all of it, which only a reload lets pass */
};

/* proposal.c */

/* What the request's edits make of `running`. The caller discards it, also after an error. */
bool proposal_make(const struct txn *txn, const struct running *running,
                   const struct txn_request *request, struct proposal *proposal,
                   struct error *error);
void proposal_discard(struct proposal *proposal);

/* Puts it in the store, tells who is to hear of that, and leaves it empty. */
void proposal_adopt(struct txn *txn, struct proposal *proposal, const struct txn_request *request);

/* Gives the error a line of the request's last edit, if it has none. Returns false. */
bool request_locate(const struct txn_request *request, struct error *error);

/* An empty journal. */
struct journal txn_journal(struct txn *txn);

/* Fails with `tag` unless the lock of this datastore is free or is the session's. */
bool txn_check_lock(const struct txn *txn, bool candidate, unsigned session, enum error_tag tag,
                    struct error *error);

/* audit.c: one line in the log, if anything changes on the way to `config`. */
void audit_change(const struct txn *txn, const struct txn_request *request,
                  const struct config *config);
void audit_name(struct author author, struct buf *out);

/* candidate.c */

/* Running is about to be replaced. */
void candidate_before_change(struct txn *txn);

/* `author` has undone the change that waits, which is about to be forgotten. */
void candidate_after_undo(struct txn *txn, struct author author);

/* Takes the session off the list of those to be told, and returns whether it was there. */
bool candidate_take_to_be_told(struct candidate *candidate, unsigned session);

/* txn.c */

/* Writes running.json as it should be now. */
bool txn_save(struct txn *txn, struct error *error);

/* Makes the number that marks our links, if the configuration is the first to need it. */
bool txn_ensure_owner(struct txn *txn, const struct config *config, struct error *error);

/* undofile.c */

/* Has the journal's steps written down. Only `on_trial` does a failure to write refuse a step. */
void undofile_follow(struct txn *txn, struct journal *journal, bool on_trial);

/* The steps since undofile_follow have been undone. */
void undofile_withdraw(struct txn *txn);

void undofile_remove(struct txn *txn);

/* A SET of ifAdminStatus that outlasts the undo. */
void undofile_note_set(struct txn *txn, struct admin_change change);

/* The staged file is about to replace running.json, which makes the steps final. */
void undofile_note_saving(struct txn *txn);

/* Fills the journal from the file, and returns whether it is to be undone. */
typedef void admin_change_fn(struct txn *txn, struct admin_change change);
bool undofile_read(struct txn *txn, struct journal *journal, admin_change_fn *take_set);

/* The first is a retry_fn for a struct txn. */
void undofile_write_postponed(void *context, const struct postponed *postponed);
void undofile_read_postponed(struct txn *txn, struct postponed *postponed);

/* trial.c */

/* Undoes in the kernel what an earlier ifyangd died in the middle of, or had on trial. */
void trial_recover(struct txn *txn);

/* Whether the request may be carried out, given the change that waits or that none does. */
bool trial_admits(const struct txn *txn, const struct txn_request *request, struct error *error);

/* The journal's steps were made, and are now part of the change that waits. */
void trial_extend(struct txn *txn, const struct txn_request *request, struct journal *journal);

/* A SET of ifAdminStatus beside the change that waits. */
void trial_note_set(struct txn *txn, struct admin_change change);

/* Forgets the change that waits. */
void trial_end(struct txn *txn);

#endif
