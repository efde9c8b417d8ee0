/* The commands that lead to a transaction, and NETCONF's sessions and lock. */
#include <string.h>

#include "control/private.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/text.h"
#include "yang/document.h"
#include "yang/shorthand.h"

bool writes_commit(struct peer *peer, struct edit *edit, bool test_only, struct error *error)
{
    struct txn_request request = { .edit = edit, .session = peer->id, .test_only = test_only };
    struct txn *txn = peer->control->txn;
    bool ok;

    if (!test_only)
        kernel_catch_up(txn->kernel); /* the caller may have made a link a moment ago */
    ok = txn_commit(txn, &request, error);
    if (ok && !test_only)
        log_debug("user %u changed the configuration", peer->uid);
    else if (!ok && error->code && error->tag != ERROR_INVALID_VALUE)
        log_failure(LEVEL_ERROR, error, NULL);
    return ok;
}

static bool run_document(struct peer *peer, const struct message *request, bool test_only,
                         struct error *error)
{
    struct field document = wire_get(request, "document");
    const char *operation = wire_text(request, "operation");
    enum edit_op op = EDIT_MERGE;
    struct edit edit;
    bool ok;

    if (!document.data || (operation && !edit_op_named(operation, &op)))
        return error_set(error, ERROR_MALFORMED_MESSAGE, "the request is incomplete");
    if (document.length > LIMIT_REQUEST)
        return error_set(error, ERROR_TOO_BIG, "a request is limited to %d MiB", LIMIT_REQUEST_MIB);
    edit_init(&edit, peer->control->txn->schema, op);
    ok = document_read(document.data, document.length, wire_number(request, "within"), &edit,
                       error) &&
         writes_commit(peer, &edit, test_only, error);
    edit_clear(&edit);
    return ok;
}

bool command_edit(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    return run_document(peer, request, false, error);
}

bool command_validate(struct peer *peer, const struct message *request, struct buf *body,
                      struct error *error)
{
    return run_document(peer, request, true, error);
}

/* Each "leaf" field may be followed by its "value". */
static bool add_leaves(const struct edit *edit, const char *name, const struct config_entry *stored,
                       const struct message *request, enum edit_op op, struct error *error)
{
    struct field field = { 0 };

    while (wire_next(request, &field)) {
        struct field next = field;

        if (strcmp(field.key, "leaf") != 0)
            continue;
        if (!wire_next(request, &next) || strcmp(next.key, "value") != 0)
            next.data = op == EDIT_MERGE ? "" : NULL;
        if (!shorthand_add(edit, name, stored, identity_name(field.data), next.data, op, error))
            return false;
    }
    return true;
}

static bool change_entry(struct peer *peer, const struct message *request, enum edit_op op,
                         struct error *error)
{
    const struct txn *txn = peer->control->txn;
    const char *name = wire_text(request, "name");
    struct lyd_node *entry;
    struct edit edit;
    const struct config_entry *configured;
    bool ok;

    if (!name)
        return error_set(error, ERROR_MALFORMED_MESSAGE, "the request is incomplete");
    configured = config_find(txn->store->config, name);
    if (op == EDIT_REMOVE && !configured && !rows_named(&txn->store->rows, name))
        return view_refuse_unknown(name, error);
    edit_init(&edit, txn->schema, EDIT_MERGE);
    entry = edit_add_entry(&edit, name, wire_flag(request, "leaf") ? EDIT_MERGE : op, error);
    if (entry)
        edit_mark(entry)->prune = op == EDIT_REMOVE && !configured;
    ok = entry && add_leaves(&edit, name, configured, request, op, error) &&
         writes_commit(peer, &edit, false, error);
    edit_clear(&edit);
    return ok;
}

bool command_set(struct peer *peer, const struct message *request, struct buf *body,
                 struct error *error)
{
    return change_entry(peer, request, EDIT_MERGE, error);
}

bool command_unset(struct peer *peer, const struct message *request, struct buf *body,
                   struct error *error)
{
    return change_entry(peer, request, EDIT_REMOVE, error);
}

bool command_session(struct peer *peer, const struct message *request, struct buf *body,
                     struct error *error)
{
    peer->in_session = true;
    buf_printf(body, "%u", peer->id);
    return true;
}

bool command_leave(struct peer *peer, const struct message *request, struct buf *body,
                   struct error *error)
{
    txn_end_session(peer->control->txn, peer->id);
    return true;
}

bool command_lock(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    return txn_lock(peer->control->txn, peer->id, error);
}

bool command_unlock(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    return txn_unlock(peer->control->txn, peer->id, error);
}

bool command_kill(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    unsigned id = wire_number(request, "session");
    struct peer *other;

    if (id == peer->id)
        return error_set(error, ERROR_INVALID_VALUE, "a session ends itself with close-session");
    TAILQ_FOREACH(other, &peer->control->peers, in_control) {
        if (other->id == id && other->in_session) {
            log_info("user %u ended NETCONF session %u", peer->uid, id);
            txn_end_session(peer->control->txn, id);
            peer_dismiss(other);
            return true;
        }
    }
    return error_set(error, ERROR_INVALID_VALUE, "there is no session %u", id);
}
