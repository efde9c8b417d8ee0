/* The candidate datastore (RFC 6241 section 8.3), which all sessions share. */
#include "txn/private.h"
#include "util/alloc.h"

static void follow_running(struct candidate *candidate)
{
    running_free(candidate->built);
    candidate->built = NULL;
}

static void drop_edits(struct candidate *candidate)
{
    while (candidate->count)
        edit_clear(&candidate->edits[--candidate->count]);
    free(candidate->edits);
    candidate->edits = NULL;
    follow_running(candidate);
}

struct running *candidate_build(const struct txn *txn, struct error *error)
{
    const struct candidate *candidate = &txn->candidate;

    if (candidate->lock_holder && candidate->built)
        return running_edited(candidate->built, NULL, 0, NULL, error);
    return running_edited(txn->running, candidate->edits, candidate->count, txn->store, error);
}

/* Nobody else may change a locked candidate (RFC 6241 section 7.5), not even through running. */
void candidate_before_change(struct txn *txn)
{
    struct candidate *candidate = &txn->candidate;
    struct error ignored;

    if (!candidate->lock_holder)
        follow_running(candidate);
    else if (!candidate->built)
        candidate->built = candidate_build(txn, &ignored);
}

void candidate_after_undo(struct txn *txn, struct author author)
{
    struct candidate *candidate = &txn->candidate;
    const struct author *owner = &txn->trial.owner;

    /* The edits of that commit are gone, so the candidate must not go on showing them. */
    if (owner->session == candidate->lock_holder)
        follow_running(candidate);
    /* With <persist>, the confirming commit is refused for its <persist-id>. */
    if (owner->face == FACE_NETCONF && owner->session != author.session && !txn->trial.persist)
        *APPEND(candidate->to_be_told, candidate->to_be_told_count) = owner->session;
}

bool candidate_take_to_be_told(struct candidate *candidate, unsigned session)
{
    size_t before = candidate->to_be_told_count;

    candidate->to_be_told_count = 0;
    for (size_t i = 0; i < before; i++) {
        if (candidate->to_be_told[i] != session)
            candidate->to_be_told[candidate->to_be_told_count++] = candidate->to_be_told[i];
    }
    return candidate->to_be_told_count < before;
}

bool candidate_edit(struct txn *txn, struct edit *edit, unsigned session, struct error *error)
{
    struct candidate *candidate = &txn->candidate;
    enum edit_op op = edit_mark(edit->root)->op;
    struct running *result;

    if (!txn_check_lock(txn, true, session, ERROR_IN_USE, error)) {
        result = NULL;
    } else if (candidate->built) {
        result = running_edited(candidate->built, edit, 1, txn->store, error);
    } else {
        *APPEND(candidate->edits, candidate->count) = *edit;
        result = candidate_build(txn, error);
        candidate->count--;
    }
    if (!result || edit_is_empty(edit)) {
        bool ok = result;

        running_free(result);
        edit_clear(edit);
        return ok;
    }
    if (op == EDIT_REPLACE || edit_op_removes(op))
        drop_edits(candidate);
    running_free(candidate->built);
    candidate->built = result;
    edit_accept(edit);
    *APPEND(candidate->edits, candidate->count) = *edit;
    candidate->editor = session;
    candidate_take_to_be_told(candidate, session); /* its next commit is of a new change */
    return true;
}

bool candidate_validate(struct txn *txn, const struct edit *edit, struct error *error)
{
    struct candidate *candidate = &txn->candidate;
    size_t count = candidate->count;

    if (edit)
        *APPEND(candidate->edits, count) = *edit;
    return txn_commit(txn, &(struct txn_request){ candidate->edits, count, .test_only = true },
                      error);
}

bool candidate_commit(struct txn *txn, struct author author, struct confirm_options confirm,
                      struct error *error)
{
    struct candidate *candidate = &txn->candidate;
    struct txn_request request = { candidate->edits, candidate->count, .author = author,
                                   .confirm = confirm };

    if (confirm.about_trial && !confirm.persist_id &&
        candidate_take_to_be_told(candidate, author.session))
        return error_set(error, ERROR_OPERATION_FAILED,
                         "this session's confirmed commit has been undone, since its time was up "
                         "or someone cancelled it; make its edits again");
    if (!txn_check_lock(txn, true, author.session, ERROR_IN_USE, error) ||
        !txn_commit(txn, &request, error))
        return false;
    drop_edits(candidate);
    return true;
}

bool candidate_discard(struct txn *txn, unsigned session, struct error *error)
{
    if (!txn_check_lock(txn, true, session, ERROR_IN_USE, error))
        return false;
    drop_edits(&txn->candidate);
    return true;
}
