/* The candidate datastore (RFC 6241 section 8.3), which all sessions share. */
#include "txn/private.h"
#include "util/alloc.h"

static void drop_edits(struct candidate *candidate)
{
    while (candidate->count)
        edit_clear(&candidate->edits[--candidate->count]);
    free(candidate->edits);
    candidate->edits = NULL;
    running_free(candidate->built);
    candidate->built = NULL;
}

struct running *candidate_build(const struct txn *txn, struct error *error)
{
    return running_edited(txn->running, txn->candidate.edits, txn->candidate.count,
                          &txn->store->rows, error);
}

bool candidate_edit(struct txn *txn, struct edit *edit, unsigned session, struct error *error)
{
    struct candidate *candidate = &txn->candidate;
    enum edit_op op = edit_mark(edit->root)->op;
    struct running *result;

    if (!txn_check_lock(txn, true, session, ERROR_IN_USE, error)) {
        result = NULL;
    } else if (candidate->built) {
        result = running_edited(candidate->built, edit, 1, &txn->store->rows, error);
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

bool candidate_commit(struct txn *txn, struct author author, struct terms terms,
                      struct error *error)
{
    struct candidate *candidate = &txn->candidate;
    struct txn_request request = { candidate->edits, candidate->count, .author = author,
                                   .terms = terms };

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
