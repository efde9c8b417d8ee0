/* The operations that return data. The daemon gives whole datastores, and we filter them. */
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "netconf/server.h"
#include "util/limits.h"
#include "util/text.h"

enum { RUNNING = 0, OPERATIONAL = 1, WITH_ORIGIN = 2, WITH_DEPRECATED = 4 };

static bool fetch(struct server *server, unsigned what, struct lyd_node **forest,
                  struct error *error)
{
    struct buf *request = client_begin(&server->daemon, "get");

    wire_put_flag(request, "operational", what & OPERATIONAL);
    wire_put_flag(request, "with-origin", what & WITH_ORIGIN);
    wire_put_flag(request, "with-deprecated", what & WITH_DEPRECATED);
    if (!client_call(&server->daemon, error))
        return false;
    if (lyd_parse_data_mem(server->schema->context, client_body(&server->daemon).data, LYD_JSON,
                           LYD_PARSE_ONLY, 0, forest) != LY_SUCCESS)
        return schema_error(server->schema, ERROR_OPERATION_FAILED, error);
    if (what & OPERATIONAL) {
        tree_join(forest, library_build(server->schema));
        tree_join(forest, models_build_state(server));
    }
    return true;
}

static bool finish(bool ok, struct lyd_node *forest, struct buf *data)
{
    if (ok)
        tree_print(forest, true, data);
    lyd_free_all(forest);
    return ok;
}

static const char *attribute(const struct lyd_node *node, const char *name)
{
    for (const struct lyd_meta *meta = node->meta; meta; meta = meta->next) {
        if (strcmp(meta->name, name) == 0)
            return lyd_get_meta_value(meta);
    }
    return NULL;
}

/* Some expressions crash libyang or take hours, so a child tries each one first. */
static bool keep_xpath(const struct server *server, struct lyd_node *forest, const char *xpath,
                       unsigned depth, struct error *error)
{
    pid_t child = fork();
    int status = 0;

    if (child == 0) {
        alarm(LIMIT_QUERY_SECONDS);
        tree_keep_xpath(server->schema, forest, xpath, depth, error);
        _exit(0);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0)
        return error_set(error, ERROR_OPERATION_FAILED,
                         "the XPath could not be evaluated, or took more than %d seconds",
                         LIMIT_QUERY_SECONDS);
    return tree_keep_xpath(server->schema, forest, xpath, depth, error);
}

/* The <filter> of get and get-config, which may be NULL. */
static bool apply_filter(const struct server *server, const struct lyd_node *filter,
                         struct lyd_node **forest, struct error *error)
{
    const char *xpath = filter ? attribute(filter, "select") : NULL;
    bool ok = true;

    if (!filter)
        return true;
    if (!text_equal(attribute(filter, "type"), "xpath"))
        subtree_keep(rpc_content(filter), *forest, ALL_LEVELS);
    else if (xpath)
        ok = keep_xpath(server, *forest, xpath, ALL_LEVELS, error);
    else
        ok = error_set(error, ERROR_INVALID_VALUE, "an XPath filter needs a select attribute");
    tree_prune(forest);
    return ok;
}

bool run_get_config(struct server *server, const struct lyd_node *rpc, struct buf *data,
                    struct error *error)
{
    struct lyd_node *forest = NULL;
    bool ok = rpc_require_running(rpc_datastore(rpc, "source"), error) &&
              fetch(server, RUNNING, &forest, error) &&
              apply_filter(server, rpc_child(rpc, "filter"), &forest, error);

    return finish(ok, forest, data);
}

/* Calls `keeps` for each leaf, and leaves only those for which it is true. */
typedef bool leaf_test(const struct lyd_node *leaf, const struct lyd_node *rpc);

static void mark_leaves(struct lyd_node *node, leaf_test *keeps, const struct lyd_node *rpc)
{
    for (; node; node = node->next) {
        if ((node->schema->nodetype & LYD_NODE_TERM) && keeps(node, rpc))
            tree_keep(node, ALL_LEVELS);
        mark_leaves(lyd_child(node), keeps, rpc);
    }
}

static void keep_leaves(struct lyd_node **forest, leaf_test *keeps, const struct lyd_node *rpc)
{
    mark_leaves(*forest, keeps, rpc);
    tree_prune(forest);
}

/* An entry is not valid without its type, nor its Ethernet state without its kind. */
static bool is_state_or_needed(const struct lyd_node *leaf, const struct lyd_node *rpc)
{
    return (leaf->schema->flags & LYS_CONFIG_R) || strcmp(LYD_NAME(leaf), "type") == 0 ||
           strcmp(LYD_NAME(leaf), "kind") == 0;
}

/* The running configuration together with all state. */
bool run_get(struct server *server, const struct lyd_node *rpc, struct buf *data,
             struct error *error)
{
    struct lyd_node *running = NULL;
    struct lyd_node *forest = NULL;
    bool ok = fetch(server, OPERATIONAL | WITH_DEPRECATED, &forest, error) &&
              fetch(server, RUNNING, &running, error);

    keep_leaves(&forest, is_state_or_needed, rpc);
    if (ok && running)
        lyd_merge_siblings(&forest, running, 0);
    lyd_free_all(running);
    ok = ok && apply_filter(server, rpc_child(rpc, "filter"), &forest, error);
    return finish(ok, forest, data);
}

static const char *origin_of(const struct lyd_node *node)
{
    while (node && !attribute(node, "origin"))
        node = lyd_parent(node);
    return node ? attribute(node, "origin") : "ietf-origin:unknown";
}

/* RFC 8526 section 3.1.1. None of the origins that we give is derived from another. */
static bool passes_data_filters(const struct lyd_node *leaf, const struct lyd_node *rpc)
{
    const char *wanted = rpc_value(rpc, "config-filter");
    bool is_config = leaf->schema->flags & LYS_CONFIG_W;
    bool passes = true;

    if (wanted && is_config != text_equal(wanted, "true"))
        return false;
    for (const struct lyd_node *at = lyd_child(rpc); is_config && at; at = at->next) {
        bool negated = strcmp(LYD_NAME(at), "negated-origin-filter") == 0;

        if (!negated && strcmp(LYD_NAME(at), "origin-filter") != 0)
            continue;
        if (text_equal(lyd_get_value(at), origin_of(leaf)))
            return !negated;
        passes = negated;
    }
    return passes;
}

static void strip_origins(struct lyd_node *node)
{
    for (; node; node = node->next) {
        lyd_free_meta_siblings(node->meta);
        strip_origins(lyd_child(node));
    }
}

static bool select_data(const struct server *server, const struct lyd_node *rpc,
                        struct lyd_node **forest, struct error *error)
{
    const struct lyd_node *subtree = rpc_child(rpc, "subtree-filter");
    const char *xpath = rpc_value(rpc, "xpath-filter");
    const char *max_depth = rpc_value(rpc, "max-depth");
    unsigned depth = max_depth ? (unsigned)strtoul(max_depth, NULL, 10) : ALL_LEVELS;
    bool by_leaf = rpc_child(rpc, "config-filter") || rpc_child(rpc, "origin-filter") ||
                   rpc_child(rpc, "negated-origin-filter");
    bool ok = true;

    /* A selection may test any leaf and so comes first, unless its depth would cut them all off. */
    if (by_leaf && depth != ALL_LEVELS)
        keep_leaves(forest, passes_data_filters, rpc);
    if (subtree)
        subtree_keep(rpc_content(subtree), *forest, depth);
    else if (xpath)
        ok = keep_xpath(server, *forest, xpath, depth, error);
    for (struct lyd_node *top = *forest; top && !subtree && !xpath; top = top->next)
        tree_keep(top, depth);
    tree_prune(forest);
    if (by_leaf && depth == ALL_LEVELS)
        keep_leaves(forest, passes_data_filters, rpc);
    if (!rpc_child(rpc, "with-origin"))
        strip_origins(*forest);
    return ok;
}

bool run_get_data(struct server *server, const struct lyd_node *rpc, struct buf *data,
                  struct error *error)
{
    const char *datastore = identity_name(rpc_value(rpc, "datastore"));
    const struct lyd_node *subtree = rpc_child(rpc, "subtree-filter");
    const char *xpath = rpc_value(rpc, "xpath-filter");
    unsigned what = OPERATIONAL | WITH_ORIGIN;
    struct lyd_node *forest = NULL;
    bool ok;

    if (strcmp(datastore, "running") == 0 || strcmp(datastore, "intended") == 0)
        what = RUNNING;
    else if (strcmp(datastore, "operational") != 0)
        return error_set(error, ERROR_INVALID_VALUE,
                         "the datastores are running, intended and operational");
    if (rpc_child(rpc, "with-defaults"))
        return error_set(error, ERROR_INVALID_VALUE, "with-defaults is not supported");
    /* An NMDA client gets the deprecated tree only if it names it. */
    for (const struct lyd_node *top = rpc_content(subtree); top; top = top->next)
        what |= strcmp(LYD_NAME(top), "interfaces-state") == 0 ? WITH_DEPRECATED : 0;
    what |= xpath && strstr(xpath, "interfaces-state") ? WITH_DEPRECATED : 0;

    ok = fetch(server, what, &forest, error) && select_data(server, rpc, &forest, error);
    return finish(ok, forest, data);
}

bool run_get_schema(struct server *server, const struct lyd_node *rpc, struct buf *data,
                    struct error *error)
{
    const struct ly_ctx *context = server->schema->context;
    const char *name = rpc_value(rpc, "identifier");
    const char *version = rpc_value(rpc, "version");
    const char *format = rpc_value(rpc, "format");
    const struct lys_module *module = version && *version
                                          ? ly_ctx_get_module(context, name, version)
                                          : ly_ctx_get_module_latest(context, name);
    char *text = NULL;

    if (!module || (format && strcmp(identity_name(format), "yang") != 0))
        return error_set(error, ERROR_INVALID_VALUE,
                         "there is no such schema; /netconf-state/schemas lists them");
    if (lys_print_mem(&text, module, LYS_OUT_YANG, 0) != LY_SUCCESS)
        return schema_error(server->schema, ERROR_OPERATION_FAILED, error);
    xml_escape(data, text);
    free(text);
    return true;
}
