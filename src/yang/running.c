#include "yang/running.h"

#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"
#include "yang/apply.h"
#include "yang/fault.h"

struct running *running_new(const struct schema *schema)
{
    struct running *running = xcalloc(1, sizeof *running);

    running->schema = schema;
    running->interfaces = tree_new_root(schema);
    return running;
}

void running_free(struct running *running)
{
    if (!running)
        return;
    lyd_free_all(running->interfaces);
    free(running);
}

/* A type that the edit does not give follows a kind that it does, or else the link. */
static bool fill_type(const struct edit *edit, const struct lyd_node *change,
                      struct lyd_node *entry, const struct store *store, struct error *error)
{
    const struct lysc_node *type_leaf = schema_child(edit->schema, "type");
    const struct lyd_node *kind = tree_child(entry, schema_child(edit->schema, "kind"), NULL);
    struct lyd_node *type = tree_child(entry, type_leaf, NULL);
    const struct lyd_node *given = edit_child(change, type_leaf);
    const struct link *link;

    if (given && edit_op_removes(edit_mark(given)->op)) {
        error_format(error, ERROR_MISSING_ELEMENT,
                     "an entry cannot be without its type; set another, or remove the whole entry");
        return edit_locate_error(given, error);
    }
    if (type && (given || !kind || !edit_child(change, kind->schema)))
        return true;
    link = store_link_named(store, tree_key(entry));
    if (!kind && !link)
        return true; /* for the validation to refuse */
    lyd_free_tree(type);
    lyd_new_term(
        entry, NULL, "type",
        (kind ? kind_named(identity_name(lyd_get_value(kind))) : link->info.kind)->type->identity,
        0, NULL);
    return true;
}

static bool is_bare(const struct lyd_node *entry)
{
    const struct lyd_node *type = lyd_child_no_keys(entry);

    return !type || !type->next;
}

static bool complete_entries(const struct edit *edit, struct lyd_node *tree,
                             const struct store *store, struct error *error)
{
    size_t count = 0;

    for (const struct lyd_node *change = lyd_child(edit->root); change; change = change->next) {
        struct lyd_node *entry = tree_find_same(tree, change);

        if (entry && !fill_type(edit, change, entry, store, error))
            return false;
        if (entry && edit_mark(change)->prune && is_bare(entry))
            lyd_free_tree(entry);
    }
    for (const struct lyd_node *entry = lyd_child(tree); entry; entry = entry->next)
        count++;
    return count <= LIMIT_ENTRIES ||
           error_set(error, ERROR_TOO_BIG, "that would make %zu entries, and the limit is %d",
                     count, LIMIT_ENTRIES);
}

struct running *running_edited(const struct running *running, const struct edit *edits,
                               size_t count, const struct store *store, struct error *error)
{
    struct running *result = xcalloc(1, sizeof *result);
    bool replaced = count && edit_mark(edits->root)->op == EDIT_REPLACE;

    /* With its flags, a leaf whose `when` stops holding is deleted (RFC 7950 section 8.2). */
    result->schema = running->schema;
    lyd_dup_single(running->interfaces, NULL,
                   (replaced ? 0 : LYD_DUP_RECURSIVE) | LYD_DUP_WITH_FLAGS, &result->interfaces);
    for (const struct edit *edit = edits; count; count--, edit++) {
        if (!apply_edit(edit, allocated(result->interfaces), error) ||
            !complete_entries(edit, result->interfaces, store, error)) {
            running_free(result);
            return NULL;
        }
    }
    return result;
}

/* Validation adds each container that has no meaning of its own, and an edit would find it there.
 */
static void drop_empty_containers(struct lyd_node *parent)
{
    for (struct lyd_node *node = lyd_child(parent), *next; node; node = next) {
        next = node->next;
        drop_empty_containers(node);
        if (lysc_is_np_cont(node->schema) && !lyd_child(node))
            lyd_free_tree(node);
    }
}

bool running_validate(struct running *running, const struct edit *edits, size_t count,
                      struct error *error)
{
    if (lyd_validate_module(&running->interfaces, running->schema->standard, LYD_VALIDATE_NO_STATE,
                            NULL) == LY_SUCCESS) {
        drop_empty_containers(running->interfaces);
        return true;
    }
    schema_error(running->schema, ERROR_INVALID_VALUE, error);
    while (count && !fault_find(&edits[--count], running->interfaces, error))
        continue;
    return false;
}

void running_print(const struct running *running, struct buf *out)
{
    tree_print(running->interfaces, false, out);
}
