#include "agentx/transport.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <unistd.h>

#define READ_SIZE 16384

void transport_close(struct transport *transport)
{
    if (!transport->open)
        return;
    ev_io_stop(transport->loop, &transport->readable);
    ev_io_stop(transport->loop, &transport->writable);
    close(transport->readable.fd);
    buf_free(&transport->in);
    buf_free(&transport->out);
    transport->open = false;
    transport->peer = 0;
}

static void lose(struct transport *transport, int code)
{
    transport_close(transport);
    transport->on_loss(transport->context, code);
}

/* Returns 0 or an errno. What does not go now goes when the socket has room. */
static int flush(struct transport *transport)
{
    struct buf *out = &transport->out;
    ssize_t sent = send(transport->writable.fd, out->data, out->length, MSG_NOSIGNAL);
    int code = sent < 0 && errno != EAGAIN ? errno : 0;

    if (sent > 0)
        buf_consume(out, (size_t)sent);
    if (out->length)
        ev_io_start(transport->loop, &transport->writable);
    else
        ev_io_stop(transport->loop, &transport->writable);
    return code;
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    int code = flush(watcher->data);

    if (code)
        lose(watcher->data, code);
}

bool transport_queue(struct transport *transport, netsnmp_pdu *pdu)
{
    return pdu_encode(pdu, &transport->out);
}

bool transport_send(struct transport *transport, netsnmp_pdu *pdu)
{
    if (!transport_queue(transport, pdu))
        return false;
    if (!ev_is_active(&transport->writable))
        flush(transport); /* a failure shows again in on_writable, when no caller is in the way */
    return true;
}

static void deliver(struct transport *transport)
{
    struct buf *in = &transport->in;
    size_t at = 0;

    while (in->length - at >= AGENTX_HEADER_SIZE) {
        size_t size = pdu_size(in->data + at);
        netsnmp_pdu *pdu;
        bool ok;

        if (!size) {
            lose(transport, EPROTO);
            return;
        }
        if (size > in->length - at)
            break;
        pdu = pdu_decode(in->data + at, size, &ok);
        at += size;
        transport->on_pdu(transport->context, pdu, ok);
        snmp_free_pdu(pdu);
        if (!transport->open)
            return;
    }
    buf_consume(in, at);
}

/* We read even while our own writes wait: snmpd writes with blocking calls, and would hang. */
static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct transport *transport = watcher->data;
    ssize_t got = recv(watcher->fd, buf_reserve(&transport->in, READ_SIZE), READ_SIZE, 0);

    if (got > 0) {
        buf_commit(&transport->in, (size_t)got);
        deliver(transport);
    } else if (got == 0 || errno != EAGAIN) {
        lose(transport, got ? errno : 0);
    }
}

int transport_connect(struct transport *transport, const struct agentx_address *address)
{
    int fd = socket(address->socket.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct ucred peer = { 0 };
    socklen_t size = sizeof peer;
    int on = 1;
    int code;

    if (fd < 0)
        return errno;
    code = connect(fd, (const void *)&address->socket, address->length) < 0 ? errno : 0;
    if (code && code != EINPROGRESS) {
        close(fd);
        return code;
    }
    if (address->socket.ss_family != AF_UNIX)
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    ev_io_init(&transport->readable, on_readable, fd, EV_READ);
    ev_io_init(&transport->writable, on_writable, fd, EV_WRITE);
    transport->readable.data = transport->writable.data = transport;
    ev_io_start(transport->loop, &transport->readable);
    if (code)
        ev_io_start(transport->loop, &transport->writable);
    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size);
    transport->peer = peer.pid;
    transport->open = true;
    return 0;
}
