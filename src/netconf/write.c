/* The operations that the daemon carries out as a transaction, and those on its lock. */
#include <string.h>

#include "netconf/server.h"
#include "util/text.h"

static bool send_config(struct server *server, const char *command, const char *operation,
                        const struct lyd_node *config, struct error *error)
{
    const struct lyd_node_any *any = (const void *)config;
    struct buf document = { 0 };
    struct buf *request;

    if (!config)
        return error_set(error, ERROR_NOT_SUPPORTED, "the configuration must be given in <config>");
    /* Taken for an empty configuration, this could wipe the real one. */
    if (any->value_type != LYD_ANYDATA_DATATREE && any->value.str) {
        error_format(error, ERROR_BAD_ELEMENT, "<config> must hold elements, not text");
        return error_about(error, NULL, "config");
    }
    buf_puts(&document, "<config>");
    tree_print(rpc_content(config), true, &document);
    buf_puts(&document, "</config>");

    request = client_begin(&server->daemon, command);
    wire_put_text(request, "operation", operation);
    wire_put(request, "document", document.data, document.length);
    buf_free(&document);
    return client_call(&server->daemon, error);
}

/* Every edit is tested first and is all or nothing, which satisfies the weaker options too. */
bool run_edit_config(struct server *server, const struct lyd_node *rpc, struct buf *data,
                     struct error *error)
{
    bool test_only = text_equal(rpc_value(rpc, "test-option"), "test-only");

    if (text_equal(rpc_value(rpc, "error-option"), "continue-on-error"))
        return error_set(error, ERROR_NOT_SUPPORTED, "an edit is applied whole or not at all");
    return rpc_require_running(rpc_datastore(rpc, "target"), error) &&
           send_config(server, test_only ? "validate" : "edit", rpc_value(rpc, "default-operation"),
                       rpc_child(rpc, "config"), error);
}

bool run_edit_data(struct server *server, const struct lyd_node *rpc, struct buf *data,
                   struct error *error)
{
    return rpc_require_running(identity_name(rpc_value(rpc, "datastore")), error) &&
           send_config(server, "edit", rpc_value(rpc, "default-operation"),
                       rpc_child(rpc, "config"), error);
}

bool run_copy_config(struct server *server, const struct lyd_node *rpc, struct buf *data,
                     struct error *error)
{
    const struct lyd_node *config = rpc_child(rpc_child(rpc, "source"), "config");

    if (!config)
        return error_set(
            error, ERROR_INVALID_VALUE,
            "running is the only datastore to copy to, so the source must be <config>");
    return rpc_require_running(rpc_datastore(rpc, "target"), error) &&
           send_config(server, "edit", "replace", config, error);
}

/* What is in running, and so in intended, was validated on its way in. */
bool run_validate(struct server *server, const struct lyd_node *rpc, struct buf *data,
                  struct error *error)
{
    const struct lyd_node *config = rpc_child(rpc_child(rpc, "source"), "config");
    const char *source = rpc_datastore(rpc, "source");

    if (config)
        return send_config(server, "validate", "replace", config, error);
    return strcmp(source, "intended") == 0 || rpc_require_running(source, error);
}

static bool change_lock(struct server *server, const struct lyd_node *rpc, const char *command,
                        struct error *error)
{
    client_begin(&server->daemon, command);
    return rpc_require_running(rpc_datastore(rpc, "target"), error) &&
           client_call(&server->daemon, error);
}

bool run_lock(struct server *server, const struct lyd_node *rpc, struct buf *data,
              struct error *error)
{
    return change_lock(server, rpc, "lock", error);
}

bool run_unlock(struct server *server, const struct lyd_node *rpc, struct buf *data,
                struct error *error)
{
    return change_lock(server, rpc, "unlock", error);
}

bool run_kill_session(struct server *server, const struct lyd_node *rpc, struct buf *data,
                      struct error *error)
{
    wire_put_text(client_begin(&server->daemon, "kill"), "session", rpc_value(rpc, "session-id"));
    return client_call(&server->daemon, error);
}
