/* ifyang-netconf, which `ifyangctl netconf` runs: the session, and the table of operations. */
#include <fcntl.h>
#include <inttypes.h>
#include <nc_server.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "netconf/input.h"
#include "netconf/server.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/log.h"

#define HELLO_TIMEOUT_SECONDS 60

static const struct operation {
    const char *name;
    operation_fn *run;
    bool returns_data;
} operations[] = {
    { "get", run_get, true },
    { "get-config", run_get_config, true },
    { "get-data", run_get_data, true },
    { "get-schema", run_get_schema, true },
    { "edit-config", run_edit_config, false },
    { "edit-data", run_edit_data, false },
    { "copy-config", run_copy_config, false },
    { "validate", run_validate, false },
    { "lock", run_lock, false },
    { "unlock", run_unlock, false },
    { "kill-session", run_kill_session, false },
};

/* Reparsed as plain XML, the data would lose the character references that keep its text intact. */
static struct nc_server_reply *reply_with_data(const struct lyd_node *rpc, const struct buf *data)
{
    struct lyd_node *output = NULL;
    struct lyd_node *wrapper = NULL;
    struct lyd_node_any *any;

    lyd_dup_single(rpc, NULL, 0, &output);
    lyd_new_any(allocated(output), NULL, "data", NULL, 1, LYD_ANYDATA_DATATREE, 1, &wrapper);
    any = allocated(wrapper);
    any->value_type = LYD_ANYDATA_XML;
    lydict_insert(LYD_CTX(rpc), buf_text(data), 0, &any->value.xml);
    return nc_server_reply_data(output, NC_WD_EXPLICIT, NC_PARAMTYPE_FREE);
}

static const struct operation *find_operation(struct server *server, struct lyd_node *rpc,
                                              struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (strcmp(operations[i].name, LYD_NAME(rpc)) != 0)
            continue;
        if (lyd_validate_op(rpc, NULL, LYD_TYPE_RPC_YANG, NULL) == LY_SUCCESS)
            return &operations[i];
        schema_error(server->protocol, ERROR_INVALID_VALUE, error);
        if (strstr(error->message, "Mandatory"))
            error->tag = ERROR_MISSING_ELEMENT;
        error_locate(error, NULL, LYD_NAME(rpc));
        return NULL;
    }
    error_format(error, ERROR_NOT_SUPPORTED,
                 "<%s> is not supported; running is the only writable "
                 "datastore, and is saved with each edit",
                 LYD_NAME(rpc));
    return NULL;
}

static struct nc_server_reply *on_rpc(struct lyd_node *rpc, struct nc_session *session)
{
    struct server *server = nc_session_get_data(session);
    struct nc_server_reply *reply;
    struct buf data = { 0 };
    struct error error;
    const struct operation *operation = find_operation(server, rpc, &error);

    if (!operation || !operation->run(server, rpc, &data, &error))
        reply = nc_server_reply_err(rpc_error_build(server, &error));
    else
        reply = operation->returns_data ? reply_with_data(rpc, &data) : nc_server_reply_ok();
    buf_free(&data);
    return reply;
}

/* The lock must be free by the time that the client reads <ok/>. */
static struct nc_server_reply *on_close(struct lyd_node *rpc, struct nc_session *session)
{
    struct server *server = nc_session_get_data(session);
    struct error ignored;

    client_begin(&server->daemon, "unlock");
    client_call(&server->daemon, &ignored);
    nc_session_set_term_reason(session, NC_SESSION_TERM_CLOSED);
    return nc_server_reply_ok();
}

static void on_library_message(NC_VERB_LEVEL level, const char *message)
{
    log_message(level == NC_VERB_ERROR ? LEVEL_ERROR : LEVEL_WARNING, "%s", message);
}

static bool send_hello(const struct server *server)
{
    struct buf hello = { 0 };
    bool ok;

    buf_puts(&hello, "<hello xmlns=\"" NETCONF_NAMESPACE "\"><capabilities>");
    for (size_t i = 0; i < server->capability_count; i++) {
        buf_puts(&hello, "<capability>");
        xml_escape(&hello, server->capabilities[i]);
        buf_puts(&hello, "</capability>");
    }
    buf_printf(&hello, "</capabilities><session-id>%" PRIu32 "</session-id></hello>]]>]]>",
               server->session_id);
    ok = file_write_fd(STDOUT_FILENO, hello.data, hello.length);
    buf_free(&hello);
    return ok;
}

/*
 * libnetconf2 numbers sessions within one process, so in its hello every one of ours would be 1. We
 * send our own with the daemon's number, and let the library's go to /dev/null.
 */
static struct nc_session *greet(struct server *server, int input)
{
    int output = open("/dev/null", O_WRONLY | O_CLOEXEC);
    struct nc_session *session = NULL;

    nc_server_set_hello_timeout(HELLO_TIMEOUT_SECONDS);
    if (output < 0 || !send_hello(server) ||
        nc_accept_inout(input, output, "", &session) != NC_MSG_HELLO)
        return NULL;
    dup2(STDOUT_FILENO, output);
    nc_session_set_data(session, server);
    return session;
}

static bool converse(struct nc_session *session, int input)
{
    struct nc_pollsession *sessions = allocated(nc_ps_new());
    struct pollfd watched = { .fd = input, .events = POLLIN };
    bool closed;
    int events = 0;

    /* The library's own waiting wakes ten thousand times a second. */
    nc_ps_add_session(sessions, session);
    while (!(events & (NC_PSPOLL_SESSION_TERM | NC_PSPOLL_NOSESSIONS)) && poll(&watched, 1, -1) > 0)
        events = nc_ps_poll(sessions, 0, NULL);
    closed = nc_session_get_term_reason(session) == NC_SESSION_TERM_CLOSED;
    nc_ps_clear(sessions, 1, NULL);
    nc_ps_free(sessions);
    return closed;
}

static void set_handler(const struct server *server, const char *path, nc_rpc_clb handler)
{
    struct lysc_node *rpc = (void *)lys_find_path(server->protocol->context, NULL, path, 0);

    nc_set_rpc_callback(rpc, (void *)handler);
}

static bool serve(struct server *server)
{
    int input = input_start(server->daemon.fd);
    struct nc_session *session;
    bool ok;

    nc_set_print_clb(on_library_message);
    if (input < 0 || nc_server_init(server->protocol->context) != 0)
        return false;
    ly_log_options(LY_LOSTORE_LAST);
    nc_set_global_rpc_clb(on_rpc);
    set_handler(server, "/ietf-netconf-monitoring:get-schema", on_rpc);
    set_handler(server, "/ietf-netconf:close-session", on_close);
    session = greet(server, input);
    ok = session && converse(session, input);
    nc_server_destroy();
    return ok;
}

static bool join_daemon(struct server *server, const char *socket, struct error *error)
{
    if (!client_open(&server->daemon, socket, error))
        return false;
    client_begin(&server->daemon, "session");
    if (!client_call(&server->daemon, error))
        return false;
    server->session_id = wire_number(&server->daemon.reply, "body");
    return true;
}

int main(int argc, char **argv)
{
    struct server server = { 0 };
    struct error error;
    bool ok;

    if (argc != 2) {
        log_error("run `ifyangctl netconf`, which runs this program");
        return 2;
    }
    signal(SIGPIPE, SIG_IGN);
    setenv("TZ", "UTC0", 1); /* libyang prints dates in the local zone */
    ok = join_daemon(&server, argv[1], &error) && models_open(&server, &error);
    if (ok)
        ok = serve(&server);
    else
        log_failure(LEVEL_ERROR, &error, NULL);
    client_close(&server.daemon);
    models_close(&server);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
