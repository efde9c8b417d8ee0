#include "protocol/client.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define READ_SIZE 131072

bool socket_address(const char *path, struct sockaddr_un *address, struct error *error)
{
    *address = (struct sockaddr_un){ .sun_family = AF_UNIX };
    if (!path[0] || strlen(path) >= sizeof address->sun_path)
        return error_set(error, ERROR_INVALID_VALUE,
                         "a socket path must have 1 to %zu octets, unlike \"%s\"",
                         sizeof address->sun_path - 1, path);
    memcpy(address->sun_path, path, strlen(path));
    return true;
}

static bool explain_failure(const char *path, int code, struct error *error)
{
    const char *advice = "";

    if (code == ENOENT || code == ECONNREFUSED)
        advice = "; ifyangd is not running there: start it, or name its socket with --socket";
    else if (code == EACCES)
        advice = "; run as root, or ask for access to the socket's folder";
    error_format_system(error, code, "cannot connect to %s", path);
    error_format(error, error->tag, "%s%s", error->message, advice);
    error->code = code;
    return false;
}

bool client_open(struct client *client, const char *path, struct error *error)
{
    struct sockaddr_un address;

    *client = (struct client){ .fd = -1 };
    if (!socket_address(path, &address, error))
        return false;
    client->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    return (client->fd >= 0 && connect(client->fd, (void *)&address, sizeof address) == 0) ||
           explain_failure(path, errno, error);
}

void client_close(struct client *client)
{
    if (client->fd >= 0)
        close(client->fd);
    buf_free(&client->request);
    buf_free(&client->in);
    *client = (struct client){ .fd = -1 };
}

struct buf *client_begin(struct client *client, const char *command)
{
    buf_truncate(&client->request, 0);
    wire_begin(&client->request);
    wire_put_text(&client->request, "command", command);
    return &client->request;
}

static bool await(const struct client *client, short events, instant deadline, struct error *error)
{
    struct pollfd watched = { .fd = client->fd, .events = events };
    instant left = deadline - clock_now();

    if (left <= 0)
        return error_system(error, ETIMEDOUT, "ifyangd does not answer");
    poll(&watched, 1, deadline == NO_DEADLINE ? -1 : (int)(left / MILLISECOND) + 1);
    return true;
}

bool client_send(struct client *client, instant deadline, struct error *error)
{
    struct buf *request = &client->request;

    wire_end(request, sizeof(uint32_t));
    for (size_t at = 0; at < request->length;) {
        ssize_t sent = send(client->fd, request->data + at, request->length - at, MSG_NOSIGNAL);

        if (sent >= 0)
            at += (size_t)sent;
        else if (errno == EPIPE || errno == ECONNRESET)
            break; /* the daemon may have said why */
        else if (errno != EAGAIN)
            return error_system(error, errno, "cannot write to ifyangd");
        else if (!await(client, POLLOUT, deadline, error))
            return false;
    }
    return true;
}

bool client_receive(struct client *client, instant deadline, struct error *error)
{
    struct buf *in = &client->in;
    struct message reply;
    enum wire_status status;

    buf_consume(in, client->reply.size);
    client->reply = (struct message){ .fields = "" };
    while ((status = wire_parse(in->data, in->length, UINT32_MAX, &reply)) == WIRE_INCOMPLETE) {
        ssize_t got = recv(client->fd, buf_reserve(in, READ_SIZE), READ_SIZE, 0);

        if (got > 0)
            buf_commit(in, (size_t)got);
        else if (got == 0 || errno != EAGAIN)
            return error_set(error, ERROR_OPERATION_FAILED, "ifyangd closed the connection");
        else if (!await(client, POLLIN, deadline, error))
            return false;
    }
    if (status != WIRE_OK)
        return error_set(error, ERROR_MALFORMED_MESSAGE, "that is not ifyangd's control socket");
    client->reply = reply;
    return true;
}

bool client_ask(struct client *client, instant patience, struct error *error)
{
    instant deadline = clock_now() + patience;

    return client_send(client, deadline, error) && client_receive(client, deadline, error) &&
           !wire_get_error(&client->reply, error);
}

bool client_call(struct client *client, struct error *error)
{
    instant deadline = clock_now() + CLIENT_PATIENCE;

    if (client_send(client, deadline, error) && client_receive(client, deadline, error))
        return !wire_get_error(&client->reply, error);
    /* A late reply must not be taken for that of the next request. */
    shutdown(client->fd, SHUT_RDWR);
    return error_set(error, error->tag, "%s; a change may or may not have been made",
                     error->message);
}

struct field client_body(const struct client *client)
{
    struct field body = wire_get(&client->reply, "body");

    return body.data ? body : (struct field){ .data = "" };
}
