#include "yang/query.h"

#include <string.h>

#include "util/alloc.h"
#include "yang/operational.h"

#define PREFIX "ietf-interfaces:"

static bool skip(const char **at, const char *text)
{
    size_t length = strlen(text);

    *at += strspn(*at, " ");
    if (strncmp(*at, text, length) != 0)
        return false;
    *at += length;
    return true;
}

static bool skip_step(const char **at, const char *before, const char *name)
{
    if (!skip(at, before))
        return false;
    skip(at, PREFIX);
    return skip(at, name);
}

/* Recognises /interfaces/interface[name='X'], followed only by steps that lead down. */
bool query_is_about_one(const struct query *query, char name[NAME_SIZE])
{
    const char *at = query->xpath;
    const char *end;
    size_t length;

    if (!at || !skip_step(&at, "/", "interfaces") || !skip_step(&at, "/", "interface") ||
        !skip_step(&at, "[", "name") || !skip(&at, "=") || !(skip(&at, "'") || skip(&at, "\"")))
        return false;
    end = strchr(at, at[-1]);
    length = end ? (size_t)(end - at) : NAME_SIZE;
    if (length >= NAME_SIZE)
        return false;
    memcpy(name, at, length);
    name[length] = '\0';
    at = end + 1;
    return skip(&at, "]") && !at[strspn(at, "abcdefghijklmnopqrstuvwxyz-/:*")] && !strstr(at, "::");
}

static bool names(const struct query *query, const char *node)
{
    return query->xpath && strstr(query->xpath, node);
}

static struct lyd_node *build_operational(const struct query *query, const struct schema *schema,
                                          const struct store *store)
{
    struct operational_options options = { .with_origin = query->with_origin };
    struct lyd_node *forest;
    char name[NAME_SIZE];

    if (query_is_about_one(query, name))
        options.only = name;
    forest = operational_build(schema, store, options);
    if (query->with_deprecated || names(query, "interfaces-state")) {
        options.deprecated = true;
        tree_join(&forest, operational_build(schema, store, options));
    }
    if (names(query, "yang-library") || names(query, "modules-state"))
        tree_join(&forest, library_build(schema));
    return forest;
}

bool query_run(const struct query *query, const struct running *running, const struct store *store,
               struct buf *out, struct error *error)
{
    const struct schema *schema = running->schema;
    struct lyd_node *forest = NULL;
    size_t start = out->length;
    bool ok = true;

    if (query->operational)
        forest = build_operational(query, schema, store);
    else
        lyd_dup_single(running->interfaces, NULL, LYD_DUP_RECURSIVE, &forest);
    if (query->xpath) {
        ok = tree_keep_xpath(schema, allocated(forest), query->xpath, ALL_LEVELS, error);
        tree_prune(&forest);
    }
    if (ok)
        tree_print(forest, query->xml, out);
    /* An XML document needs a root, and libyang leaves out an empty container. */
    if (ok && out->length == start)
        buf_printf(out, "<interfaces xmlns=\"%s\"/>\n", schema->standard->ns);
    lyd_free_all(forest);
    return ok;
}
