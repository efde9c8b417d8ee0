/* What a NETCONF session holds, and lets go of when it ends (RFC 6241 sections 7.5 and 8.3.5). */
#include <stdlib.h>

#include "txn/private.h"

static unsigned *lock_of(struct txn *txn, bool candidate)
{
    return candidate ? &txn->candidate.lock_holder : &txn->lock_holder;
}

bool txn_lock(struct txn *txn, bool candidate, unsigned session, struct error *error)
{
    const struct author *owner = &txn->trial.owner;

    if (!txn_check_lock(txn, candidate, 0, ERROR_LOCK_DENIED, error))
        return false;
    if (candidate && txn->candidate.count) {
        error_format(
            error, ERROR_LOCK_DENIED,
            "the candidate has changes, last by session %u; commit them, or send <discard-changes>",
            txn->candidate.editor);
        error->session = txn->candidate.editor;
        return false;
    }
    if (!candidate && txn->trial.base && owner->session != session) {
        error_format(error, ERROR_LOCK_DENIED, "someone else's change waits to be confirmed");
        error->session = owner->face == FACE_NETCONF ? owner->session : 0;
        return false;
    }
    *lock_of(txn, candidate) = session;
    return true;
}

bool txn_unlock(struct txn *txn, bool candidate, unsigned session, struct error *error)
{
    if (*lock_of(txn, candidate) != session)
        return error_set(error, ERROR_OPERATION_FAILED, "this session does not hold the lock");
    *lock_of(txn, candidate) = 0;
    return !candidate || candidate_discard(txn, session, error);
}

void txn_end_session(struct txn *txn, unsigned session)
{
    const struct trial *trial = &txn->trial;
    struct error ignored;

    txn_unlock(txn, false, session, &ignored);
    txn_unlock(txn, true, session, &ignored);
    if (trial->owner.face == FACE_NETCONF && trial->owner.session == session && !trial->persist)
        trial_abandon(txn, "its NETCONF session has ended");
    candidate_take_to_be_told(&txn->candidate, session);
}

void txn_clear(struct txn *txn)
{
    struct error ignored;

    candidate_discard(txn, txn->candidate.lock_holder, &ignored);
    free(txn->candidate.to_be_told);
    running_free(txn->running);
}
