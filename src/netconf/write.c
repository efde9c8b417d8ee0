/* The operations that the daemon carries out as a transaction, and those on locks and sessions. */
#include "netconf/parameters.h"
#include "netconf/server.h"
#include "util/text.h"

#define WRITABLE (RUNNING | CANDIDATE)
#define DEFAULT_CONFIRM_SECONDS 600

/* The daemon gets the message as it came, and the place of the <config> in it. */
static bool send_config(struct server *server, const char *command, enum datastore target,
                        const char *operation, const struct element *parent, struct error *error)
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
    wire_put_flag(request, "candidate", target == CANDIDATE);
    wire_put_text(request, "operation", operation);
    wire_put_number(request, "within", config->ordinal);
    wire_put(request, "document", server->framing.message.data, server->framing.message.length);
    return client_call(&server->daemon, error);
}

static bool call(struct server *server, const char *command, enum datastore target,
                 struct error *error)
{
    wire_put_flag(client_begin(&server->daemon, command), "candidate", target == CANDIDATE);
    return target && client_call(&server->daemon, error);
}

/* Every edit of running is tested first and is all or nothing, which satisfies the weaker options.
 */
bool run_edit_config(struct server *server, const struct element *operation, struct buf *data,
                     struct error *error)
{
    bool test_only = text_equal(parameter_value(operation, "test-option"), "test-only");
    enum datastore target =
        parameter_datastore(server->schema, operation, "target", WRITABLE, error);

    if (text_equal(parameter_value(operation, "error-option"), "continue-on-error"))
        return parameter_refuse(
            error, "error-option", ERROR_NOT_SUPPORTED,
            "an edit is applied whole or not at all; leave out continue-on-error");
    return target && send_config(server, test_only ? "validate" : "edit", target,
                                 parameter_value(operation, "default-operation"), operation, error);
}

bool run_edit_data(struct server *server, const struct element *operation, struct buf *data,
                   struct error *error)
{
    enum datastore target =
        parameter_datastore(server->schema, operation, "datastore", WRITABLE, error);

    return target && send_config(server, "edit", target,
                                 parameter_value(operation, "default-operation"), operation, error);
}

bool run_copy_config(struct server *server, const struct element *operation, struct buf *data,
                     struct error *error)
{
    enum datastore target =
        parameter_datastore(server->schema, operation, "target", WRITABLE, error);
    enum datastore source = target ? parameter_datastore(server->schema, operation, "source",
                                                         (WRITABLE & ~target) | INLINE, error)
                                   : 0;

    if (source == INLINE)
        return send_config(server, "edit", target, "replace", element_child(operation, "source"),
                           error);
    return call(server, source == CANDIDATE ? "commit" : "discard", source, error);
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
    enum datastore source = parameter_datastore(server->schema, operation, "source",
                                                WRITABLE | INTENDED | INLINE, error);

    if (source == INLINE)
        return send_config(server, "validate", RUNNING, "replace",
                           element_child(operation, "source"), error);
    return source == CANDIDATE ? call(server, "validate", source, error) : source != 0;
}

bool run_lock_or_unlock(struct server *server, const struct element *operation, struct buf *data,
                        struct error *error)
{
    return call(server, operation->name,
                parameter_datastore(server->schema, operation, "target", WRITABLE, error), error);
}

bool run_commit(struct server *server, const struct element *operation, struct buf *data,
                struct error *error)
{
    const char *confirmed = parameter_value(operation, "confirmed");
    struct buf *request = client_begin(&server->daemon, "commit");
    uint32_t seconds = DEFAULT_CONFIRM_SECONDS;

    if (confirmed && *confirmed && !text_equal(confirmed, "true"))
        return parameter_refuse(error, "confirmed", ERROR_INVALID_VALUE,
                                "write <confirmed/>, or leave it out");
    if (!confirmed &&
        (element_child(operation, "confirm-timeout") || element_child(operation, "persist")))
        return parameter_refuse(error, "confirmed", ERROR_MISSING_ELEMENT,
                                "<confirm-timeout> and <persist> need <confirmed/>");
    if (!parameter_number(operation, "confirm-timeout", UINT32_MAX, &seconds, error))
        return false;
    wire_put_flag(request, "settles", true);
    wire_put_number(request, "confirm", confirmed ? seconds : 0);
    wire_put_text(request, "persist", parameter_value(operation, "persist"));
    wire_put_text(request, "persist-id", parameter_value(operation, "persist-id"));
    return client_call(&server->daemon, error);
}

bool run_cancel_commit(struct server *server, const struct element *operation, struct buf *data,
                       struct error *error)
{
    wire_put_text(client_begin(&server->daemon, "cancel"), "persist-id",
                  parameter_value(operation, "persist-id"));
    return client_call(&server->daemon, error);
}

bool run_discard_changes(struct server *server, const struct element *operation, struct buf *data,
                         struct error *error)
{
    return call(server, "discard", CANDIDATE, error);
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
