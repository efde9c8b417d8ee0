/* ifyang-netconf, which `ifyangctl netconf` runs: the hellos, and the loop over stdin. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "netconf/reply.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/text.h"

#define HELLO_SECONDS 60
#define READ_SIZE 65536
#define BASE "urn:ietf:params:netconf:base:"

static bool send_message(const struct server *server, struct buf *message, struct error *error)
{
    struct buf framed = { 0 };
    bool ok;

    framing_wrap(&server->framing, message, &framed);
    ok = file_write_fd(STDOUT_FILENO, framed.data, framed.length) ||
         error_system(error, errno, "cannot write to the client");
    buf_free(&framed);
    buf_free(message);
    return ok;
}

static bool send_hello(const struct server *server, struct error *error)
{
    struct buf hello = { 0 };

    buf_puts(&hello, "<hello xmlns=\"" NETCONF_NAMESPACE "\"><capabilities>");
    for (size_t i = 0; i < server->capability_count; i++) {
        buf_puts(&hello, "<capability>");
        reply_escape(&hello, server->capabilities[i]);
        buf_puts(&hello, "</capability>");
    }
    buf_printf(&hello, "</capabilities><session-id>%" PRIu32 "</session-id></hello>",
               server->session_id);
    return send_message(server, &hello, error);
}

/* The session ends here, but a client that waits for a reply still learns why. */
static bool take_leave(const struct server *server, const struct element *rpc,
                       const struct error *error)
{
    struct buf reply = { 0 };
    struct error ignored;

    reply_open(&reply, rpc);
    reply_add_error(&reply, server, LAYER_RPC, error);
    reply_close(&reply);
    send_message(server, &reply, &ignored);
    return false;
}

static bool offers(const struct element *hello, const char *capability)
{
    const struct element *list = element_child(hello, "capabilities");

    for (const struct element *at = list ? list->child : NULL; at; at = at->next) {
        if (text_equal(at->value, capability))
            return true;
    }
    return false;
}

/* RFC 6241 section 8.1. Some clients take the namespace for the capability. */
static bool check_hello(const struct element *hello, struct error *error)
{
    if (!text_equal(hello->name, "hello"))
        return error_set(error, ERROR_OPERATION_FAILED,
                         "a session starts with the client's <hello>, not <%.100s>", hello->name);
    if (element_child(hello, "session-id"))
        return error_set(error, ERROR_OPERATION_FAILED, "a client's <hello> has no <session-id>");
    return offers(hello, BASE "1.0") || offers(hello, BASE "1.1") ||
           offers(hello, NETCONF_NAMESPACE) ||
           error_set(error, ERROR_OPERATION_FAILED,
                     "the <hello> needs the <capability> " BASE "1.0 or " BASE "1.1");
}

static bool take_hello(struct server *server, struct error *error)
{
    struct element *hello;
    bool ok =
        (element_parse(&server->framing.message, &hello, error) && check_hello(hello, error)) ||
        take_leave(server, hello, error);

    server->framing.chunked = ok && offers(hello, BASE "1.1");
    element_free(hello);
    return ok;
}

/* The daemon closes its end when it stops, and for kill-session. */
static bool receive(struct server *server, int milliseconds, struct error *error)
{
    struct pollfd watched[] = { { server->daemon.fd, POLLRDHUP, 0 },
                                { STDIN_FILENO, POLLIN, 0 },
                                { server->subscription.events.fd, POLLIN, 0 } };
    struct buf *in = &server->framing.in;
    ssize_t got;

    if (poll(watched, COUNT_OF(watched), milliseconds) == 0 && milliseconds)
        return error_set(error, ERROR_OPERATION_FAILED, "no <hello> came within %d seconds",
                         HELLO_SECONDS) ||
               take_leave(server, NULL, error);
    if (watched[0].revents)
        return error_set(error, ERROR_OPERATION_FAILED,
                         "the session was killed, or ifyangd has stopped");
    if (!watched[1].revents)
        return true;
    got = read(STDIN_FILENO, buf_reserve(in, READ_SIZE), READ_SIZE);
    if (got > 0)
        buf_commit(in, (size_t)got);
    if (got > 0 || (got < 0 && (errno == EAGAIN || errno == EINTR)))
        return true;
    if (!framing_is_midway(&server->framing))
        return error_set(error, ERROR_OPERATION_FAILED, "the client left without <close-session>");
    return error_set(error, ERROR_MALFORMED_MESSAGE,
                     "the input ends within a message, before its %s",
                     server->framing.chunked ? "last chunk and ##" : "]]>]]>") ||
           take_leave(server, NULL, error);
}

/* Sends the next notification if there is one, and then only looks for input and does not wait. */
static bool attend(struct server *server, struct error *error)
{
    struct buf notification = { 0 };

    if (server->subscription.events.fd < 0)
        return receive(server, -1, error);
    if (!subscription_next(server, &notification, error))
        return error->code == ETIMEDOUT && receive(server, -1, error);
    return (!notification.length || send_message(server, &notification, error)) &&
           receive(server, 0, error);
}

static bool run_session(struct server *server, struct error *error)
{
    bool greeted = false;
    bool ok = send_hello(server, error);

    while (ok && !server->closed) {
        enum framing_result result = framing_next(&server->framing, error);
        struct buf reply = { 0 };

        if (result == FRAMING_MORE) {
            ok = greeted ? attend(server, error) : receive(server, 1000 * HELLO_SECONDS, error);
        } else if (result == FRAMING_BROKEN) {
            ok = take_leave(server, NULL, error);
        } else if (!greeted) {
            ok = greeted = take_hello(server, error);
        } else {
            operations_answer(server, result == FRAMING_TOO_BIG, &reply);
            ok = send_message(server, &reply, error);
        }
    }
    return ok;
}

static bool join_daemon(struct server *server, struct error *error)
{
    if (!client_open(&server->daemon, server->socket, error))
        return false;
    client_begin(&server->daemon, "session");
    if (!client_call(&server->daemon, error))
        return false;
    server->session_id = wire_number(&server->daemon.reply, "body");
    return true;
}

int main(int argc, char **argv)
{
    struct server server = { .socket = argv[argc > 0],
                             .framing.limit = LIMIT_REQUEST,
                             .subscription.events.fd = -1 };
    struct error error;
    bool ok;

    if (argc != 2) {
        log_error("run `ifyangctl netconf`, which runs this program");
        return 2;
    }
    signal(SIGPIPE, SIG_IGN);
    setenv("TZ", "UTC0", 1); /* libyang prints dates in the local zone */
    ok = join_daemon(&server, &error) && models_open(&server, &error) &&
         run_session(&server, &error);
    if (!ok)
        log_failure(LEVEL_ERROR, &error, NULL);
    client_close(&server.daemon);
    subscription_clear(&server.subscription);
    framing_clear(&server.framing);
    models_close(&server);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
