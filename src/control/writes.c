/* The commands that lead to a transaction. */
#include <string.h>

#include "control/private.h"
#include "control/selector.h"
#include "kernel/identity.h"
#include "protocol/json.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/text.h"
#include "yang/document.h"
#include "yang/named.h"
#include "yang/shorthand.h"
#include "yang/tree.h"

#define MAX_DRIFT_NAMED 10

static struct author author_of(const struct peer *peer)
{
    return (struct author){ peer->in_session ? FACE_NETCONF : FACE_CTL, peer->uid, peer->id };
}

static struct confirm_options confirm_options_of(const struct message *request)
{
    return (struct confirm_options){ wire_number(request, "confirm"), wire_flag(request, "settles"),
                                     wire_text(request, "persist"),
                                     wire_text(request, "persist-id") };
}

/* The caller may have made a link a moment ago. */
static struct txn *caught_up(const struct peer *peer)
{
    kernel_catch_up(peer->control->txn->kernel);
    return peer->control->txn;
}

static bool log_if_ours(const struct error *error)
{
    if (error->code && error->tag != ERROR_INVALID_VALUE)
        log_failure(LEVEL_ERROR, error, NULL);
    return false;
}

bool writes_commit(struct peer *peer, const struct message *request, const struct edit *edit,
                   struct buf *notes, struct error *error)
{
    struct txn_request commit = { edit, edit != NULL, .author = author_of(peer),
                                  .confirm = confirm_options_of(request), .notes = notes };

    return txn_commit(caught_up(peer), &commit, error) || log_if_ours(error);
}

/* A warning for the caller, since a mistyped name and one for a link to come look the same. */
static void note_unapplied(const struct store *store, const struct edit *edit, struct buf *body)
{
    size_t count = 0;

    for (const struct lyd_node *node = lyd_child(edit->root); node; node = node->next) {
        const struct config_entry *entry = config_find(store->config, tree_key(node));

        if (!entry || store_link_of(store, entry) || count++)
            continue;
        buf_printf(body, "the entry %s is stored, but applies to no link: ", entry->name);
        unapplied_explain(store, entry, body);
    }
    if (count > 1)
        buf_printf(body, "; `ifyangctl show` lists %zu more", count - 1);
    if (count)
        buf_puts(body, "\n");
}

/* An edit that sets something in the kernel says where the kernel still differs from its entries.
 */
static void note_drift(struct txn *txn, const struct edit *edit, struct buf *body)
{
    const struct config *config = txn->store->config;
    struct config_named *named = named_find(edit, 1, config);
    int *links = NULL;
    const json_t *item;
    size_t count = 0;
    json_t *list;
    size_t at;

    for (size_t i = 0; named && i < config->count; i++) {
        const struct link *link = store_link_named(txn->store, config->entries[i].name);

        if (link && (named[i].link || named[i].enabled || named[i].ip))
            *APPEND(links, count) = link->info.index;
    }
    list = drift_list(txn, links, count);
    json_array_foreach(list, at, item) {
        if (at < MAX_DRIFT_NAMED)
            buf_printf(body, "%s: %s\n", json_string_value(json_object_get(item, "name")),
                       json_string_value(json_object_get(item, "message")));
    }
    if (at > MAX_DRIFT_NAMED)
        buf_printf(body, "`ifyangctl show` lists %zu more like these\n", at - MAX_DRIFT_NAMED);
    json_decref(list);
    config_named_free(named, config);
    free(links);
}

/* NETCONF's <ok/> has no room for these, so its clients read them in the state data. */
static void add_warnings(const struct peer *peer, const struct edit *edit, struct buf *body)
{
    if (peer->in_session)
        return;
    note_unapplied(peer->control->txn->store, edit, body);
    note_drift(peer->control->txn, edit, body);
}

/* The caller clears the edit, also after an error. */
static bool read_document(const struct peer *peer, const struct message *request, struct edit *edit,
                          struct error *error)
{
    struct field document = wire_get(request, "document");
    const char *operation = wire_text(request, "operation");
    enum edit_op op = EDIT_MERGE;
    bool complete = document.data && (!operation || edit_op_named(operation, &op));

    edit_init(edit, peer->control->txn->schema, op);
    if (!complete)
        return error_set(error, ERROR_MALFORMED_MESSAGE, "the request is incomplete");
    if (document.length > LIMIT_REQUEST)
        return error_set(error, ERROR_TOO_BIG, "a request is limited to %d MiB", LIMIT_REQUEST_MIB);
    return document_read(document.data, document.length, wire_number(request, "within"), edit,
                         error);
}

bool command_edit(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    struct edit edit;
    bool ok = read_document(peer, request, &edit, error);

    if (ok && wire_flag(request, "candidate"))
        return candidate_edit(caught_up(peer), &edit, peer->id, error);
    ok = ok && writes_commit(peer, request, &edit, body, error);
    if (ok)
        add_warnings(peer, &edit, body);
    edit_clear(&edit);
    return ok;
}

bool command_validate(struct peer *peer, const struct message *request, struct buf *body,
                      struct error *error)
{
    struct txn *txn = peer->control->txn;
    bool candidate = wire_flag(request, "candidate");
    struct edit edit;
    bool ok;

    if (candidate && !wire_flag(request, "document"))
        return candidate_validate(txn, NULL, error);
    ok = read_document(peer, request, &edit, error) &&
         (candidate ? candidate_validate(txn, &edit, error)
                    : txn_commit(txn, &(struct txn_request){ &edit, 1, .test_only = true }, error));
    edit_clear(&edit);
    return ok;
}

bool command_commit(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    return candidate_commit(caught_up(peer), author_of(peer), confirm_options_of(request), error) ||
           log_if_ours(error);
}

bool command_discard(struct peer *peer, const struct message *request, struct buf *body,
                     struct error *error)
{
    return candidate_discard(peer->control->txn, peer->id, error);
}

bool command_confirm(struct peer *peer, const struct message *request, struct buf *body,
                     struct error *error)
{
    if (!peer->control->txn->trial.base)
        return error_set(error, ERROR_OPERATION_FAILED,
                         "no change waits to be confirmed; if one did, it has been undone, as "
                         "ifyangd's log says");
    return writes_commit(peer, request, NULL, body, error);
}

bool command_cancel(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    bool whole = true;
    bool ok = trial_cancel(peer->control->txn, author_of(peer), wire_text(request, "persist-id"),
                           body, &whole, error);

    /* NETCONF's <ok/> has no room for words. */
    if (whole || !peer->in_session)
        return ok;
    error_format(error, ERROR_ROLLBACK_FAILED,
                 "the commit is cancelled, but not everything could be restored:\n%s", body->data);
    return false;
}

/* Entries are keyed by the link's own name. A word that is no name in use may be an alternative
 * name or, if `by_index`, an index. */
static const char *resolve(const struct store *store, const char *word, bool by_index,
                           struct identity *room)
{
    const struct link *link = by_index ? selector_link_at(store, word) : NULL;

    if (selector_is_name(store, word) || store_link_named(store, word))
        return word;
    if (link) {
        text_copy(room->name, sizeof room->name, link->info.name);
        return room->name;
    }
    word = identity_read(0, word, room) ? room->name : word;
    buf_free(&room->alt_names);
    return word;
}

/* With one of these leaves, a number may be the name of a link that is still to come. */
static bool declares_link(const struct message *request)
{
    static const char *const leaves[] = { "type", "kind" };
    struct field field = { 0 };
    bool found = false;

    while (wire_next(request, &field))
        found |= text_equal(field.key, "leaf") &&
                 text_index(identity_name(field.data), leaves, COUNT_OF(leaves)) >= 0;
    return found;
}

/* Each "leaf" field may be followed by its "value". */
static bool add_leaves(const struct store *store, const struct edit *edit, const char *name,
                       const struct message *request, enum edit_op op, struct error *error)
{
    static const char *const references[] = { "parent", "member", "port" };
    const struct config_entry *stored = config_find(store->config, name);
    struct field field = { 0 };

    while (wire_next(request, &field)) {
        const char *value = op == EDIT_MERGE ? "" : NULL;
        struct field next = field;
        struct identity identity;
        const char *leaf;

        if (strcmp(field.key, "leaf") != 0)
            continue;
        leaf = identity_name(field.data);
        if (wire_next(request, &next) && strcmp(next.key, "value") == 0)
            value = text_index(leaf, references, COUNT_OF(references)) < 0
                        ? next.data
                        : resolve(store, next.data, true, &identity);
        if (!shorthand_add(edit, name, stored, leaf, value, op, error))
            return false;
    }
    return true;
}

static bool change_entry(struct peer *peer, const struct message *request, enum edit_op op,
                         struct buf *body, struct error *error)
{
    const struct txn *txn = peer->control->txn;
    const char *name = wire_text(request, "name");
    const struct config_entry *configured;
    struct identity identity;
    struct lyd_node *entry;
    struct edit edit;
    bool known;
    bool ok;

    if (!name)
        return error_set(error, ERROR_MALFORMED_MESSAGE, "the request is incomplete");
    name = resolve(txn->store, name, op != EDIT_MERGE || !declares_link(request), &identity);
    configured = config_find(txn->store->config, name);
    known = configured || store_link_named(txn->store, name);
    if (op == EDIT_REMOVE && !known)
        return selector_refuse_name(txn->store, name, error);
    edit_init(&edit, txn->schema, EDIT_MERGE);
    entry = edit_add_entry(&edit, name, wire_flag(request, "leaf") ? EDIT_MERGE : op, error);
    if (entry)
        edit_mark(entry)->prune = op == EDIT_REMOVE && !configured;
    ok = entry && add_leaves(txn->store, &edit, name, request, op, error) &&
         writes_commit(peer, request, &edit, body, error);
    if (ok && op == EDIT_MERGE)
        add_warnings(peer, &edit, body);
    if (!ok && !known && error->tag == ERROR_MISSING_ELEMENT && text_equal(error->leaf, "type"))
        selector_offer_name(txn->store, name, error);
    edit_clear(&edit);
    return ok;
}

bool command_set(struct peer *peer, const struct message *request, struct buf *body,
                 struct error *error)
{
    return change_entry(peer, request, EDIT_MERGE, body, error);
}

bool command_unset(struct peer *peer, const struct message *request, struct buf *body,
                   struct error *error)
{
    return change_entry(peer, request, EDIT_REMOVE, body, error);
}
