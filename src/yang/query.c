#include "yang/query.h"

#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

static bool names(const struct query *query, const char *node)
{
    return query->xpath && strstr(query->xpath, node);
}

static struct lyd_node *copy_running(const struct running *running, struct selection only)
{
    struct lyd_node *copy = NULL;

    lyd_dup_single(running->interfaces, NULL, only.limited ? 0 : LYD_DUP_RECURSIVE, &copy);
    for (size_t i = 0; i < only.count; i++) {
        const struct lyd_node *entry = tree_find_entry(running->interfaces, only.names[i]);

        if (entry)
            lyd_dup_single(entry, allocated(copy), LYD_DUP_RECURSIVE, NULL);
    }
    return allocated(copy);
}

/* State is not valid without what is mandatory beside it, nor an Ethernet's without its kind. */
static void keep_state(struct lyd_node *node)
{
    for (; node; node = node->next) {
        if ((node->schema->flags & LYS_CONFIG_R) || text_equal(node->schema->name, "kind") ||
            (node->schema->nodetype == LYS_LEAF &&
             ((node->schema->flags & LYS_MAND_TRUE) || node->schema->parent->nodetype == LYS_CASE)))
            tree_keep(node, true);
        else
            keep_state(lyd_child(node));
    }
}

/*
 * A link, address or neighbour can have the key of a configured one and yet be something else, as
 * its origin tells. Its state says nothing about what is configured, so it is dropped. A type or
 * kind that is stored as an earlier release named it gives way to the link's own.
 */
static void settle_conflicts(struct lyd_node *state, struct lyd_node *config)
{
    for (struct lyd_node *node = lyd_child_no_keys(state), *next; node; node = next) {
        const struct lysc_node *schema = node->schema;
        struct lyd_node *same = schema->nodetype == LYS_LIST ? tree_find_same(config, node)
                                                             : tree_child(config, schema, NULL);

        next = node->next;
        if (!same)
            continue;
        if (schema->nodetype == LYS_LIST &&
            !text_equal(tree_annotation(node, "origin"), "ietf-origin:intended"))
            lyd_free_tree(node);
        else if (schema->nodetype == LYS_LEAF && schema_type(schema)->basetype == LY_TYPE_IDENT)
            lyd_free_tree(same);
        else
            settle_conflicts(node, same);
    }
}

static void drop_origins(struct lyd_node *node)
{
    for (; node; node = node->next) {
        lyd_free_meta_siblings(node->meta);
        drop_origins(lyd_child(node));
    }
}

/* Takes over both trees. `state` is the operational datastore with its origins. */
static struct lyd_node *combine(struct lyd_node *state, struct lyd_node *config)
{
    keep_state(state);
    tree_prune(&state);
    settle_conflicts(state, config);
    drop_origins(state);
    lyd_merge_siblings(&state, config, LYD_MERGE_DESTRUCT);
    return state;
}

static struct lyd_node *build(const struct query *query, const struct running *running,
                              const struct store *store)
{
    struct operational_options options = { .with_origin = query->with_origin ||
                                                          query->source == QUERY_COMBINED,
                                           .only = query->only,
                                           .ip = query->ip,
                                           .explain = query->explain };
    const struct schema *schema = running->schema;
    struct lyd_node *forest;

    if (query->source == QUERY_RUNNING)
        return copy_running(running, query->only);
    forest = operational_build(schema, store, options);
    if (query->source == QUERY_COMBINED)
        forest = combine(forest, copy_running(running, query->only));
    if (query->with_deprecated || names(query, "interfaces-state")) {
        options.deprecated = true;
        tree_join(&forest, operational_build(schema, store, options));
    }
    if (names(query, "yang-library") || names(query, "modules-state"))
        tree_join(&forest, library_build(schema));
    return forest;
}

static bool keep_selected(const struct schema *schema, struct lyd_node **forest, const char *xpath,
                          struct error *error)
{
    struct ly_set *found = tree_select(schema, *forest, xpath, error);

    for (uint32_t i = 0; found && i < found->count; i++)
        tree_keep(found->dnodes[i], true);
    tree_prune(forest);
    ly_set_free(found, NULL);
    return found;
}

bool query_run(const struct query *query, const struct running *running, const struct store *store,
               struct buf *out, struct error *error)
{
    const struct schema *schema = running->schema;
    struct lyd_node *forest = build(query, running, store);
    size_t start = out->length;
    bool ok = !query->xpath || keep_selected(schema, &forest, query->xpath, error);

    if (ok)
        tree_print(forest, query->xml, out);
    /* An XML document needs a root, and libyang leaves out an empty container. */
    if (ok && out->length == start)
        buf_printf(out, "<interfaces xmlns=\"%s\"/>\n", schema->standard->ns);
    lyd_free_all(forest);
    return ok;
}
