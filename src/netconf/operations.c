/* The <rpc> envelope, and the table of operations with their parameters. */
#include "netconf/parameters.h"
#include "netconf/reply.h"
#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"

#define BASE NETCONF_NAMESPACE
#define NMDA "urn:ietf:params:xml:ns:yang:ietf-netconf-nmda"
#define MONITORING "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring"

struct operation {
    const char *name;
    const char *uri;
    operation_fn *run;
    bool returns_data;
    const struct parameter *parameters;
};

/* clang-format off */
#define TAKES(...) ((const struct parameter[]){ __VA_ARGS__, { 0 } })
#define NOTHING ((const struct parameter[]){ { 0 } })
#define TEXT(name, flags) { name, flags, NULL, NULL }
#define CHOICE(name, choices) { name, 0, choices, NULL }
#define SOURCE TEXT("source", REQUIRED | NESTED)
#define TARGET TEXT("target", REQUIRED | NESTED)
#define FILTER TEXT("filter", NESTED)
/* No data node that we serve has a default, so each mode of RFC 6243 gives the same reply. */
#define DEFAULTS { "with-defaults", 0, "explicit, report-all, report-all-tagged, trim", \
                   "urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults" }
#define CONTENT TEXT("config", NESTED), TEXT("url", 0), CHOICE("default-operation", "merge, replace, none")

static const struct operation operations[] = {
    { "get",           BASE, run_get,           true,  TAKES(FILTER, DEFAULTS) },
    { "get-config",    BASE, run_get_config,    true,  TAKES(SOURCE, FILTER, DEFAULTS) },
    { "edit-config",   BASE, run_edit_config,   false, TAKES(TARGET, CONTENT,
        CHOICE("test-option", "test-then-set, set, test-only"),
        CHOICE("error-option", "stop-on-error, rollback-on-error, continue-on-error")) },
    { "copy-config",   BASE, run_copy_config,   false, TAKES(TARGET, SOURCE, DEFAULTS) },
    { "delete-config", BASE, run_delete_config, false, TAKES(TARGET) },
    { "validate",      BASE, run_validate,      false, TAKES(SOURCE) },
    { "lock",          BASE, run_lock_or_unlock, false, TAKES(TARGET) },
    { "unlock",        BASE, run_lock_or_unlock, false, TAKES(TARGET) },
    { "commit",        BASE, run_commit,        false, TAKES(TEXT("confirmed", 0),
        TEXT("confirm-timeout", 0), TEXT("persist", 0), TEXT("persist-id", 0)) },
    { "cancel-commit", BASE, run_cancel_commit, false, TAKES(TEXT("persist-id", 0)) },
    { "discard-changes", BASE, run_discard_changes, false, NOTHING },
    { "close-session", BASE, run_close_session, false, NOTHING },
    { "kill-session",  BASE, run_kill_session,  false, TAKES(TEXT("session-id", REQUIRED)) },
    { "get-data",      NMDA, run_get_data,      true,  TAKES(TEXT("datastore", REQUIRED),
        TEXT("subtree-filter", NESTED), TEXT("xpath-filter", 0), CHOICE("config-filter", "true, false"),
        TEXT("origin-filter", REPEATED), TEXT("negated-origin-filter", REPEATED),
        TEXT("max-depth", 0), TEXT("with-origin", 0), DEFAULTS) },
    { "edit-data",     NMDA, run_edit_data,     false, TAKES(TEXT("datastore", REQUIRED), CONTENT) },
    { "get-schema", MONITORING, run_get_schema, true,  TAKES(TEXT("identifier", REQUIRED),
        TEXT("version", 0), TEXT("format", 0)) },
    { "create-subscription", NOTIFICATION_NAMESPACE, run_create_subscription, false,
        TAKES(CHOICE("stream", "NETCONF"), FILTER, TEXT("startTime", 0), TEXT("stopTime", 0)) },
};
/* clang-format on */

static bool check_envelope(const struct element *rpc, struct error *error)
{
    if (!text_equal(rpc->name, "rpc"))
        return parameter_refuse(error, rpc->name, ERROR_UNKNOWN_ELEMENT,
                                "expected <rpc> around the operation, not <%.100s>", rpc->name);
    if (!element_is_plain(rpc)) {
        error_format(error, ERROR_UNKNOWN_NAMESPACE, "<rpc> belongs in the namespace " BASE);
        return parameter_locate_error(error, rpc->name, rpc->uri);
    }
    if (!element_attribute(rpc, "message-id")) {
        error_format(error, ERROR_MISSING_ATTRIBUTE,
                     "<rpc> needs an attribute such as message-id=\"1\"");
        return parameter_locate_error(error, rpc->name, "message-id");
    }
    if (!rpc->child)
        return parameter_refuse(error, rpc->name, ERROR_MISSING_ELEMENT,
                                "<rpc> needs an operation, such as <get/>");
    if (rpc->child->next || rpc->value[0])
        return parameter_refuse(error, rpc->child->next ? rpc->child->next->name : rpc->name,
                                rpc->child->next ? ERROR_UNKNOWN_ELEMENT : ERROR_BAD_ELEMENT,
                                "an <rpc> holds one operation and nothing else");
    return true;
}

static const struct operation *find_operation(const struct element *element, struct error *error)
{
    struct buf known = { 0 };

    for (const struct operation *at = operations; at < operations + COUNT_OF(operations); at++) {
        if (text_equal(at->name, element->name) &&
            (element_is_plain(element) || text_equal(at->uri, element->uri)))
            return parameters_check(element, at->uri, at->parameters, error) ? at : NULL;
    }
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        buf_printf(&known, "%s%s", i ? ", " : "", operations[i].name);
    parameter_refuse(error, element->name, ERROR_NOT_SUPPORTED,
                     "<%.100s>%s%.200s is not supported; the operations are %s", element->name,
                     element_is_plain(element) ? "" : " of ",
                     element_is_plain(element) ? "" : element->uri, known.data);
    buf_free(&known);
    return NULL;
}

static void carry_out(struct server *server, const struct element *element, struct buf *reply)
{
    struct error error;
    const struct operation *operation = find_operation(element, &error);
    size_t start = reply->length;

    if (operation && operation->returns_data)
        buf_printf(reply, "<data xmlns=\"%s\">", operation->uri);
    if (operation && operation->run(server, element, reply, &error)) {
        buf_puts(reply, operation->returns_data ? "</data>" : "<ok/>");
        return;
    }
    buf_truncate(reply, start);
    reply_add_error(reply, server,
                    error.entry[0] || error.line || !error.leaf[0] ? LAYER_APPLICATION
                                                                   : LAYER_PROTOCOL,
                    &error);
}

void operations_answer(struct server *server, bool too_big, struct buf *reply)
{
    struct element *rpc;
    struct error error;
    bool ok = element_parse(&server->framing.message, &rpc, &error);

    if (too_big)
        ok = error_set(&error, ERROR_TOO_BIG, "a request is limited to %d MiB", LIMIT_REQUEST_MIB);
    reply_open(reply, rpc);
    if (ok && check_envelope(rpc, &error))
        carry_out(server, rpc->child, reply);
    else
        reply_add_error(reply, server, LAYER_RPC, &error);
    reply_close(reply);
    element_free(rpc);
}
