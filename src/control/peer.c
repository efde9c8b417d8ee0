/* One connection: who is calling, and what goes out to it. No call here waits for the other end. */
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control/private.h"
#include "util/alloc.h"

#define POST_SIZE 65536

static bool has_group(int fd, gid_t group)
{
    socklen_t size = 0;
    bool found = false;
    gid_t *groups;

    getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, &group, &size); /* with no room, for the size */
    groups = xcalloc(1, size);
    if (getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &size) == 0) {
        for (size_t i = 0; i < size / sizeof *groups; i++)
            found |= groups[i] == group;
    }
    free(groups);
    return found;
}

void peer_identify(struct peer *peer, int fd)
{
    gid_t group = peer->control->group;
    struct ucred caller;
    socklen_t size = sizeof caller;

    peer->uid = (uid_t)-1;
    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &caller, &size) < 0)
        return;
    peer->uid = caller.uid;
    peer->trusted = caller.uid == 0 || caller.uid == geteuid() ||
                    (group != NO_GROUP && (caller.gid == group || has_group(fd, group)));
}

void peer_enqueue(struct peer *peer)
{
    if (peer->queued)
        return;
    TAILQ_INSERT_TAIL(&peer->control->queue, peer, in_queue);
    peer->queued = true;
    ev_idle_start(peer->control->loop, &peer->control->busy);
}

void peer_dequeue(struct peer *peer)
{
    if (peer->queued)
        TAILQ_REMOVE(&peer->control->queue, peer, in_queue);
    peer->queued = false;
}

struct peer *peer_take_next(struct control *control)
{
    struct peer *peer = TAILQ_FIRST(&control->queue);

    if (peer)
        peer_dequeue(peer);
    return peer;
}

void reply_put_error(struct buf *reply, const struct error *error)
{
    size_t begun = wire_begin(reply);

    wire_put_error(reply, error);
    wire_end(reply, begun);
}

void reply_make(command_fn *run, struct peer *peer, const struct message *request,
                struct buf *reply)
{
    struct buf body = { 0 };
    struct error error;

    if (run(peer, request, &body, &error)) {
        size_t begun = wire_begin(reply);

        wire_put(reply, "body", body.data, body.length);
        wire_end(reply, begun);
    } else {
        reply_put_error(reply, &error);
    }
    buf_free(&body);
}

bool peer_flush(struct peer *peer)
{
    struct buf *out = &peer->out;
    ssize_t sent = 0;

    if (out->length)
        sent = send(peer->writable.fd, out->data + peer->out_at, out->length - peer->out_at,
                    MSG_NOSIGNAL);
    if (sent > 0)
        peer->out_at += (size_t)sent;
    if (peer->out_at == out->length) {
        buf_free(out);
        peer->out_at = 0;
    }
    return sent >= 0 || errno == EAGAIN;
}

void peer_post(struct peer *peer, const char *key, const void *data, size_t length)
{
    size_t before = peer->out.length;
    size_t begun = wire_begin(&peer->out);

    wire_put(&peer->out, key, data, length);
    wire_end(&peer->out, begun);
    if (peer->out.length / POST_SIZE != before / POST_SIZE)
        peer_flush(peer);
    ev_io_start(peer->control->loop, &peer->writable);
}

void peer_send(struct peer *peer, const char *key, const void *data, size_t length)
{
    peer_post(peer, key, data, length);
    peer_flush(peer);
}

static void take_reply(struct peer *peer, struct buf *reply)
{
    if (peer->out.length) {
        buf_add(&peer->out, reply->data, reply->length);
        buf_free(reply);
    } else {
        buf_free(&peer->out);
        peer->out = *reply;
        *reply = (struct buf){ 0 };
    }
}

static void drop_request(struct peer *peer)
{
    struct message request;

    wire_frame(peer->in.data, peer->in.length, UINT32_MAX, &request);
    buf_consume(&peer->in, request.size);
    if (!peer->in.length)
        buf_free(&peer->in);
}

void peer_finish(struct peer *peer, struct buf *reply)
{
    drop_request(peer);
    take_reply(peer, reply);
}

void peer_end_session(struct peer *peer)
{
    peer->closing = true;
    peer->in_session = false;
    shutdown(peer->readable.fd, SHUT_RDWR);
}
