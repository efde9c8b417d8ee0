/* What the files of src/txn share behind txn.h. */
#ifndef IFYANG_TXN_PRIVATE_H
#define IFYANG_TXN_PRIVATE_H

#include "txn/txn.h"

/* A valid configuration that is not in use yet, in both its forms. */
struct proposal {
    struct running *running;
    struct config *config;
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
struct journal txn_journal(const struct txn *txn);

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

/* Takes the session off the list of the unaware, and returns whether it was there. */
bool candidate_take_unaware(struct candidate *candidate, unsigned session);

/* trial.c */

/* Whether the request may be carried out, given the change that waits or that none does. */
bool trial_admits(const struct txn *txn, const struct txn_request *request, struct error *error);

/* A journal whose steps can be undone after a crash too. */
struct journal trial_journal(struct txn *txn);

/* Such a journal's steps were made, and are now part of the change that waits. */
void trial_extend(struct txn *txn, const struct txn_request *request, struct journal *journal);

/* Such a journal's steps were undone, since its edit failed. */
void trial_withdraw(struct txn *txn);

/* A SET of ifAdminStatus beside the change that waits. */
void trial_note_set(struct txn *txn, struct admin_change change);

/* Forgets the change that waits. */
void trial_end(struct txn *txn);

#endif
