/* The operations that return data. The daemon gives the entries that may matter, and we filter. */
#include <stdlib.h>
#include <string.h>

#include "netconf/filter.h"
#include "netconf/parameters.h"
#include "netconf/prefix.h"
#include "netconf/reply.h"
#include "util/text.h"

#define DEPRECATED "interfaces-state"

struct reading {
    bool candidate, with_state, with_deprecated;
    struct filter filter;
    const struct element *nmda; /* a <get-data>, or NULL */
    uint32_t depth;
};

static bool fetch(struct server *server, const struct reading *reading, struct lyd_node **forest,
                  struct error *error)
{
    const struct filter *filter = &reading->filter;
    struct buf *request = client_begin(&server->daemon, "get");

    wire_put_flag(request, "candidate", reading->candidate);
    wire_put_flag(request, "operational", reading->with_state);
    wire_put_flag(request, "with-running", !reading->nmda);
    wire_put_flag(request, "with-origin", reading->nmda && reading->with_state);
    wire_put_flag(request, "with-deprecated", reading->with_deprecated);
    wire_put_flag(request, "limited", filter->limited);
    for (size_t i = 0; filter->limited && i < filter->name_count; i++)
        wire_put_text(request, "name", filter->names[i]);
    if (!client_call(&server->daemon, error))
        return false;
    if (lyd_parse_data_mem(server->schema->context, client_body(&server->daemon).data, LYD_JSON,
                           LYD_PARSE_ONLY, 0, forest) != LY_SUCCESS)
        return schema_error(server->schema, ERROR_OPERATION_FAILED, error);
    if (reading->with_state &&
        (filter_may_select(filter, "yang-library") || filter_may_select(filter, "modules-state")))
        tree_join(forest, library_build(server->schema));
    if (reading->with_state && filter_may_select(filter, "netconf-state"))
        tree_join(forest, models_build_state(server));
    if (reading->with_state && filter_may_select(filter, "netconf"))
        tree_join(forest, models_build_streams(server));
    return true;
}

static const char *origin_of(const struct lyd_node *node)
{
    while (node && !tree_annotation(node, "origin"))
        node = lyd_parent(node);
    return node ? identity_name(tree_annotation(node, "origin")) : "unknown";
}

/* RFC 8526 section 3.1.1. None of the origins that we give is derived from another. */
static bool passes(const struct lyd_node *node, const struct element *nmda)
{
    const char *wanted = parameter_value(nmda, "config-filter");
    bool is_config = node->schema->flags & LYS_CONFIG_W;
    bool result = true;

    if (wanted && is_config != text_equal(wanted, "true"))
        return false;
    for (const struct element *at = nmda ? nmda->child : NULL; is_config && at; at = at->next) {
        bool negated = text_equal(at->name, "negated-origin-filter");

        if (!negated && !text_equal(at->name, "origin-filter"))
            continue;
        if (text_equal(identity_name(at->value), origin_of(node)))
            return !negated;
        result = negated;
    }
    return result;
}

/* Keeps `depth` levels of a selected node, as far as they pass or lead to something that does. */
static bool keep_passing(struct lyd_node *node, const struct element *nmda, uint32_t depth)
{
    bool wanted = passes(node, nmda);

    for (struct lyd_node *child = lyd_child(node); child; child = child->next)
        wanted |= keep_passing(child, nmda, depth ? depth - 1 : 0);
    if (wanted && depth)
        tree_keep(node, false);
    return wanted;
}

/* libyang takes a container that lost its children for a default, and would not print it. */
static void finish_nodes(struct lyd_node *node, bool with_origin)
{
    for (; node; node = node->next) {
        node->flags &= ~(uint32_t)LYD_DEFAULT;
        if (!with_origin)
            lyd_free_meta_siblings(node->meta);
        finish_nodes(lyd_child(node), with_origin);
    }
}

static bool answer(struct server *server, const struct reading *reading, struct buf *data,
                   struct error *error)
{
    struct lyd_node *forest = NULL;
    struct ly_set *found = NULL;

    if (fetch(server, reading, &forest, error))
        found = filter_select(&reading->filter, server->schema, forest, error);
    for (uint32_t i = 0; found && i < found->count; i++)
        keep_passing(found->dnodes[i], reading->nmda, reading->depth);
    tree_prune(&forest);
    finish_nodes(forest, element_child(reading->nmda, "with-origin"));
    tree_print(forest, true, data);
    ly_set_free(found, NULL);
    lyd_free_all(forest);
    return found;
}

static bool answer_filter(struct server *server, struct reading reading,
                          const struct element *operation, struct buf *data, struct error *error)
{
    bool ok =
        filter_read(&reading.filter, server->schema, element_child(operation, "filter"), error);

    reading.depth = UINT32_MAX;
    reading.with_deprecated =
        reading.with_state && (filter_may_select(&reading.filter, DEPRECATED) ||
                               (reading.filter.xpath && strstr(reading.filter.xpath, "//")));
    ok = ok && answer(server, &reading, data, error);
    filter_clear(&reading.filter);
    return ok;
}

bool run_get_config(struct server *server, const struct element *operation, struct buf *data,
                    struct error *error)
{
    enum datastore source =
        parameter_datastore(server->schema, operation, "source", RUNNING | CANDIDATE, error);

    return source && answer_filter(server, (struct reading){ .candidate = source == CANDIDATE },
                                   operation, data, error);
}

bool run_get(struct server *server, const struct element *operation, struct buf *data,
             struct error *error)
{
    return answer_filter(server, (struct reading){ .with_state = true }, operation, data, error);
}

static bool check_origins(const struct server *server, const struct reading *reading,
                          struct error *error)
{
    const struct lys_module *module = server->schema->origin;
    const struct element *nmda = reading->nmda;

    ELEMENT_FOREACH(at, nmda) {
        if (!strstr(at->name, "origin"))
            continue;
        if (!reading->with_state)
            return parameter_refuse(error, at->name, ERROR_INVALID_VALUE,
                                    "only the operational datastore has origins");
        if (text_equal(at->name, "with-origin")
                ? at->value[0]
                : !schema_has_identity(module,
                                       prefix_strip(module->ctx, at, at->value, module->name)))
            return parameter_refuse(
                error, at->name, ERROR_INVALID_VALUE,
                "<with-origin/> is empty, and a filter has an origin such as intended or system");
    }
    return true;
}

static bool check_either(const struct element *operation, const char *one, const char *other,
                         struct error *error)
{
    return !element_child(operation, one) || !element_child(operation, other) ||
           parameter_refuse(error, other, ERROR_BAD_ELEMENT, "give <%s> or <%s>, not both", one,
                            other);
}

bool run_get_data(struct server *server, const struct element *operation, struct buf *data,
                  struct error *error)
{
    enum datastore datastore =
        parameter_datastore(server->schema, operation, "datastore",
                            RUNNING | CANDIDATE | INTENDED | OPERATIONAL, error);
    const struct element *xpath = element_child(operation, "xpath-filter");
    struct reading reading = {
        .candidate = datastore == CANDIDATE,
        .with_state = datastore == OPERATIONAL,
        .nmda = operation,
        .depth = UINT32_MAX,
    };
    bool ok =
        datastore && check_either(operation, "subtree-filter", "xpath-filter", error) &&
        check_either(operation, "origin-filter", "negated-origin-filter", error) &&
        check_origins(server, &reading, error) &&
        (text_equal(parameter_value(operation, "max-depth"), "unbounded") ||
         parameter_number(operation, "max-depth", UINT16_MAX, &reading.depth, error)) &&
        (xpath ? filter_read_xpath(&reading.filter, server->schema, xpath, xpath->value, error)
               : filter_read_subtree(&reading.filter, element_child(operation, "subtree-filter"),
                                     error));

    /* An NMDA client gets the deprecated tree only if it names it. */
    reading.with_deprecated = filter_names(&reading.filter, DEPRECATED);
    ok = ok && answer(server, &reading, data, error);
    filter_clear(&reading.filter);
    return ok;
}

bool run_get_schema(struct server *server, const struct element *operation, struct buf *data,
                    struct error *error)
{
    const struct ly_ctx *context = server->schema->context;
    const char *name = parameter_value(operation, "identifier");
    const char *version = parameter_value(operation, "version");
    const struct element *format = element_child(operation, "format");
    const struct lys_module *module = version && *version
                                          ? ly_ctx_get_module(context, name, version)
                                          : ly_ctx_get_module_latest(context, name);
    char *text = NULL;

    if (!module)
        return parameter_refuse(error, "identifier", ERROR_INVALID_VALUE,
                                "there is no such schema; /netconf-state/schemas lists them");
    if (format &&
        !text_equal(prefix_strip(context, format, format->value, "ietf-netconf-monitoring"),
                    "yang"))
        return parameter_refuse(error, "format", ERROR_INVALID_VALUE, "the only format is yang");
    /* libyang adds statements of its own to some modules, so it prints only those that it brings.
     */
    if (!schema_module_text(name) && lys_print_mem(&text, module, LYS_OUT_YANG, 0) != LY_SUCCESS)
        return schema_error(server->schema, ERROR_OPERATION_FAILED, error);
    reply_escape(data, text ? text : schema_module_text(name));
    free(text);
    return true;
}
