/* One connection: who is calling, and its buffers. No call here waits for the other end. */
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control/private.h"
#include "util/alloc.h"
#include "util/limits.h"

#define READ_SIZE 65536
#define MAX_MESSAGE (LIMIT_REQUEST + MEBIBYTE)

#define MAX_PEERS 200

/* For the requests and unread replies of all the callers who may not change anything. */
#define UNTRUSTED_BUDGET (512 * MEBIBYTE)

static bool has_group(int fd, gid_t group)
{
    socklen_t size = 0;
    bool found = false;
    gid_t *groups;

    getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, NULL, &size);
    groups = xcalloc(1, size);
    if (getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &size) == 0) {
        for (size_t i = 0; i < size / sizeof *groups; i++)
            found |= groups[i] == group;
    }
    free(groups);
    return found;
}

static void identify(struct peer *peer, int fd)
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

void peer_close(struct peer *peer)
{
    struct control *control = peer->control;

    TAILQ_REMOVE(&control->peers, peer, in_control);
    control->peer_count--;
    job_cancel(peer);
    if (control->txn->lock_holder == peer->id)
        control->txn->lock_holder = 0;
    ev_io_stop(control->loop, &peer->readable);
    ev_io_stop(control->loop, &peer->writable);
    close(peer->readable.fd);
    buf_free(&peer->in);
    buf_free(&peer->out);
    free(peer);
}

/* A caller that is meant to stay connected outranks a silent one, and a trusted caller both. */
static int rank(const struct peer *peer)
{
    return 2 * peer->trusted + (peer->in_session || peer->monitoring || peer->job.run);
}

/* Room is made at the cost of the least important caller, so silent ones cannot lock others out. */
static void limit_count(struct control *control, const struct peer *newcomer)
{
    struct peer *victim = TAILQ_FIRST(&control->peers);
    struct peer *peer;

    if (control->peer_count <= MAX_PEERS)
        return;
    TAILQ_FOREACH(peer, &control->peers, in_control) {
        int worth = peer == newcomer ? rank(peer) | 1 : rank(peer);

        if (worth < rank(victim))
            victim = peer;
    }
    peer_close(victim);
}

static size_t footprint(const struct peer *peer)
{
    return peer->trusted ? 0 : peer->in.length + peer->out.length;
}

static void limit_memory(struct control *control)
{
    struct peer *largest = TAILQ_FIRST(&control->peers);
    struct peer *peer;
    size_t total = 0;

    TAILQ_FOREACH(peer, &control->peers, in_control) {
        total += footprint(peer);
        if (footprint(peer) > footprint(largest))
            largest = peer;
    }
    if (total > UNTRUSTED_BUDGET)
        peer_close(largest);
}

/* Returns false if the caller has gone. */
static bool flush(struct peer *peer)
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

void peer_send(struct peer *peer, const char *key, const void *data, size_t length)
{
    size_t begun = wire_begin(&peer->out);

    wire_put(&peer->out, key, data, length);
    wire_end(&peer->out, begun);
    flush(peer);
    if (peer->out.length)
        ev_io_start(peer->control->loop, &peer->writable);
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

    wire_parse(peer->in.data, peer->in.length, MAX_MESSAGE, &request);
    buf_consume(&peer->in, request.size);
    if (!peer->in.length)
        buf_free(&peer->in);
}

static void refuse_stream(struct peer *peer, enum wire_status status)
{
    struct error error;

    if (status == WIRE_TOO_BIG)
        error_format(&error, ERROR_TOO_BIG, "a request is limited to %d MiB", LIMIT_REQUEST_MIB);
    else
        error_format(&error, ERROR_MALFORMED_MESSAGE, "this socket is for ifyangctl");
    command_put_error(&peer->out, &error);
    peer->closing = true;
}

/* Handles one request if there is one. Returns whether there was. */
static bool serve_one(struct peer *peer)
{
    struct buf reply = { 0 };
    struct message request;
    enum wire_status status = wire_parse(peer->in.data, peer->in.length, MAX_MESSAGE, &request);

    if (status == WIRE_INCOMPLETE)
        return false;
    if (status != WIRE_OK) {
        refuse_stream(peer, status);
    } else if (command_dispatch(peer, &request, &reply)) {
        drop_request(peer);
        take_reply(peer, &reply);
    }
    return true;
}

/* One request a turn, and none while the last reply is unread. This may close any peer. */
static void advance(struct peer *peer)
{
    struct control *control = peer->control;
    bool alive = flush(peer);
    bool served = alive && !peer->out.length && !peer->job.run && !peer->closing && serve_one(peer);

    if (!alive || (served && !flush(peer)) || (peer->closing && !peer->out.length)) {
        peer_close(peer);
        return;
    }
    if (!peer->out.length)
        events_report_loss(peer);
    if (peer->out.length || (served && peer->in.length && !peer->job.run))
        ev_io_start(control->loop, &peer->writable);
    else
        ev_io_stop(control->loop, &peer->writable);
    if (!peer->trusted)
        limit_memory(control);
}

void peer_finish(struct peer *peer, struct buf *reply)
{
    drop_request(peer);
    take_reply(peer, reply);
    ev_io_start(peer->control->loop, &peer->writable);
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    advance(watcher->data);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    static char chunk[READ_SIZE];
    struct peer *peer = watcher->data;
    ssize_t got = recv(watcher->fd, chunk, sizeof chunk, 0);

    if (got < 0 && errno == EAGAIN)
        return;
    if (got <= 0 || peer->in.length > 2 * MAX_MESSAGE) {
        peer_close(peer);
        return;
    }
    buf_add(&peer->in, chunk, (size_t)got);
    TAILQ_REMOVE(&peer->control->peers, peer, in_control);
    TAILQ_INSERT_TAIL(&peer->control->peers, peer, in_control);
    advance(peer);
}

void peer_accept(struct control *control, int fd)
{
    struct peer *peer = xcalloc(1, sizeof *peer);

    peer->control = control;
    peer->id = control->last_id = control->last_id % INT32_MAX + 1;
    identify(peer, fd);
    ev_io_init(&peer->readable, on_readable, fd, EV_READ);
    ev_io_init(&peer->writable, on_writable, fd, EV_WRITE);
    peer->readable.data = peer->writable.data = peer;
    ev_io_start(control->loop, &peer->readable);
    TAILQ_INSERT_TAIL(&control->peers, peer, in_control);
    control->peer_count++;
    limit_count(control, peer);
}
