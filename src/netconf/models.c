/* The YANG modules of the NETCONF server, and the capabilities that follow from them. */
#include <inttypes.h>
#include <string.h>

#include "netconf/server.h"
#include "util/alloc.h"

#define CAPABILITY "urn:ietf:params:netconf:capability:"
#define STREAM "/ifyang-event-streams:netconf/streams/stream[name='NETCONF']/"

static const char *base_features[] = { "writable-running",
                                       "candidate",
                                       "confirmed-commit",
                                       "rollback-on-error",
                                       "validate",
                                       "xpath",
                                       NULL };
static const char *nmda_features[] = { "origin", "with-defaults", NULL };

static const struct module_spec served[] = {
    { "ietf-netconf", base_features },        { "ietf-netconf-nmda", nmda_features },
    { .name = "ietf-netconf-with-defaults" }, { .name = "ietf-netconf-monitoring" },
    { .name = "ietf-netconf-notifications" }, { .name = "notifications" },
    { .name = "ifyang-event-streams" },       { .name = "ifyang-netconf-deviations" },
};

static void add_capability(struct server *server, struct buf *text)
{
    *APPEND(server->capabilities, server->capability_count) = text->data;
    *text = (struct buf){ 0 };
}

static void describe_module(const struct lys_module *module, struct buf *text)
{
    const struct lysp_feature *feature = NULL;
    const char *separator = "&features=";
    uint32_t at = 0;

    buf_printf(text, "%s?module=%s&revision=%s", module->ns, module->name, module->revision);
    while ((feature = lysp_feature_next(feature, module->parsed, &at))) {
        if (feature->flags & LYS_FENABLED) {
            buf_printf(text, "%s%s", separator, feature->name);
            separator = ",";
        }
    }
    for (size_t i = 0; i < LY_ARRAY_COUNT(module->deviated_by); i++)
        buf_printf(text, "%s%s", i ? "," : "&deviations=", module->deviated_by[i]->name);
}

static void list_capabilities(struct server *server)
{
    static const char *const fixed[] = {
        "urn:ietf:params:netconf:base:1.0",
        "urn:ietf:params:netconf:base:1.1",
        CAPABILITY "writable-running:1.0",
        CAPABILITY "candidate:1.0",
        CAPABILITY "confirmed-commit:1.0",
        CAPABILITY "confirmed-commit:1.1",
        CAPABILITY "notification:1.0",
        CAPABILITY "interleave:1.0",
        CAPABILITY "rollback-on-error:1.0",
        CAPABILITY "validate:1.0",
        CAPABILITY "validate:1.1",
        CAPABILITY "xpath:1.0",
        CAPABILITY "with-operational-defaults:1.0",
        CAPABILITY
        "with-defaults:1.0?basic-mode=explicit&also-supported=report-all,report-all-tagged,trim",
    };
    const struct ly_ctx *context = server->schema->context;
    const char *revision = ly_ctx_get_module_implemented(context, "ietf-yang-library")->revision;
    uint32_t id = library_content_id(server->schema);
    const struct lys_module *module;
    struct buf text = { 0 };

    for (size_t i = 0; i < COUNT_OF(fixed); i++) {
        buf_puts(&text, fixed[i]);
        add_capability(server, &text);
    }
    buf_printf(&text, CAPABILITY "yang-library:1.0?revision=%s&module-set-id=%" PRIu32, revision,
               id);
    add_capability(server, &text);
    buf_printf(&text, CAPABILITY "yang-library:1.1?revision=%s&content-id=%" PRIu32, revision, id);
    add_capability(server, &text);
    /* YANG 1.1 modules too, since an RFC 7223 client looks for ietf-interfaces nowhere else. */
    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(context, &at));) {
        if (module->implemented && schema_is_served(module->name)) {
            describe_module(module, &text);
            add_capability(server, &text);
        }
    }
}

bool models_open(struct server *server, struct error *error)
{
    server->schema = schema_open(error);
    if (!server->schema || !schema_load(server->schema, served, COUNT_OF(served), error))
        return false;
    list_capabilities(server);
    return true;
}

void models_close(struct server *server)
{
    while (server->capability_count)
        free(server->capabilities[--server->capability_count]);
    free(server->capabilities);
    schema_close(server->schema);
}

struct lyd_node *models_build_state(const struct server *server)
{
    const struct ly_ctx *context = server->schema->context;
    const struct lys_module *module =
        ly_ctx_get_module_implemented(context, "ietf-netconf-monitoring");
    struct lyd_node *state = NULL;
    struct lyd_node *list = NULL;

    lyd_new_inner(NULL, module, "netconf-state", 0, &state);
    lyd_new_inner(allocated(state), NULL, "capabilities", 0, &list);
    for (size_t i = 0; i < server->capability_count; i++)
        lyd_new_term(list, NULL, "capability", server->capabilities[i], 0, NULL);
    lyd_new_inner(state, NULL, "schemas", 0, &list);
    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(context, &at));) {
        struct lyd_node *entry = NULL;

        if (!schema_is_served(module->name))
            continue;
        lyd_new_list(list, NULL, "schema", 0, &entry, module->name,
                     module->revision ? module->revision : "", "yang");
        lyd_new_term(allocated(entry), NULL, "namespace", module->ns, 0, NULL);
        lyd_new_term(entry, NULL, "location", "NETCONF", 0, NULL);
    }
    return state;
}

struct lyd_node *models_build_streams(const struct server *server)
{
    struct lyd_node *tree = NULL;

    lyd_new_path(NULL, server->schema->context, STREAM "description",
                 "Changes of links' status and of the configuration", 0, &tree);
    lyd_new_path(allocated(tree), NULL, STREAM "replaySupport", "false", 0, NULL);
    return tree;
}
