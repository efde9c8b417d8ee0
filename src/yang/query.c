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

static struct lyd_node *build(const struct query *query, const struct running *running,
                              const struct store *store)
{
    struct operational_options options = { .with_origin = query->with_origin,
                                           .only = query->only,
                                           .ip = query->ip };
    const struct schema *schema = running->schema;
    struct lyd_node *forest;

    if (query->source == QUERY_RUNNING)
        return copy_running(running, query->only);
    forest = operational_build(schema, store, options);
    if (query->source == QUERY_COMBINED) {
        keep_state(forest);
        tree_prune(&forest);
        lyd_merge_siblings(&forest, copy_running(running, query->only), LYD_MERGE_DESTRUCT);
    }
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
