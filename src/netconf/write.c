/* The operations that the daemon carries out as a transaction, and those on locks and sessions. */
#include "netconf/parameters.h"
#include "netconf/server.h"
#include "util/text.h"

/* The daemon gets the message as it came, and the place of the <config> in it. */
static bool send_config(struct server *server, const char *command, const char *operation,
                        const struct element *parent, struct error *error)
{
    const struct element *config = element_child(parent, "config");
    struct buf *request;

    if (element_child(parent, "url"))
        return parameter_refuse(error, "url", ERROR_NOT_SUPPORTED,
                                "<url> is not supported; give the configuration in <config>");
    if (!config)
        return parameter_refuse(error, "config", ERROR_MISSING_ELEMENT, "<%s> needs a <config>",
                                parent->name);
    request = client_begin(&server->daemon, command);
    wire_put_text(request, "operation", operation);
    wire_put_number(request, "within", config->ordinal);
    wire_put(request, "document", server->framing.message.data, server->framing.message.length);
    return client_call(&server->daemon, error);
}

/* Every edit is tested first and is all or nothing, which satisfies the weaker options too. */
bool run_edit_config(struct server *server, const struct element *operation, struct buf *data,
                     struct error *error)
{
    bool test_only = text_equal(parameter_value(operation, "test-option"), "test-only");

    if (text_equal(parameter_value(operation, "error-option"), "continue-on-error"))
        return parameter_refuse(
            error, "error-option", ERROR_NOT_SUPPORTED,
            "an edit is applied whole or not at all; leave out continue-on-error");
    return parameter_datastore(operation, "target", RUNNING, error) &&
           send_config(server, test_only ? "validate" : "edit",
                       parameter_value(operation, "default-operation"), operation, error);
}

bool run_edit_data(struct server *server, const struct element *operation, struct buf *data,
                   struct error *error)
{
    return parameter_datastore(operation, "datastore", RUNNING, error) &&
           send_config(server, "edit", parameter_value(operation, "default-operation"), operation,
                       error);
}

bool run_copy_config(struct server *server, const struct element *operation, struct buf *data,
                     struct error *error)
{
    return parameter_datastore(operation, "target", RUNNING, error) &&
           parameter_datastore(operation, "source", INLINE, error) &&
           send_config(server, "edit", "replace", element_child(operation, "source"), error);
}

bool run_delete_config(struct server *server, const struct element *operation, struct buf *data,
                       struct error *error)
{
    return parameter_refuse(
        error, "target", ERROR_INVALID_VALUE,
        "no datastore here can be deleted; to empty one, copy an empty <config> to it");
}

/* What is in running, and so in intended, was validated on its way in. */
bool run_validate(struct server *server, const struct element *operation, struct buf *data,
                  struct error *error)
{
    enum datastore source =
        parameter_datastore(operation, "source", RUNNING | INTENDED | INLINE, error);

    if (source == INLINE)
        return send_config(server, "validate", "replace", element_child(operation, "source"),
                           error);
    return source;
}

static bool change_lock(struct server *server, const struct element *operation, struct error *error)
{
    client_begin(&server->daemon, operation->name);
    return parameter_datastore(operation, "target", RUNNING, error) &&
           client_call(&server->daemon, error);
}

bool run_lock(struct server *server, const struct element *operation, struct buf *data,
              struct error *error)
{
    return change_lock(server, operation, error);
}

bool run_unlock(struct server *server, const struct element *operation, struct buf *data,
                struct error *error)
{
    return change_lock(server, operation, error);
}

/* The locks must be free by the time that the client reads <ok/>. */
bool run_close_session(struct server *server, const struct element *operation, struct buf *data,
                       struct error *error)
{
    server->closed = true;
    client_begin(&server->daemon, "leave");
    return client_call(&server->daemon, error);
}

bool run_kill_session(struct server *server, const struct element *operation, struct buf *data,
                      struct error *error)
{
    uint32_t id = 0;

    if (!parameter_number(operation, "session-id", UINT32_MAX, &id, error))
        return false;
    wire_put_number(client_begin(&server->daemon, "kill"), "session", id);
    return client_call(&server->daemon, error);
}
