/* Takes each caller's requests in turn, and bounds what all callers together may cost. */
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

/* After this much work for callers, the loop sees to SNMP, the kernel and its timers again. */
#define TURN_TIME (5 * MILLISECOND)

static void serve_close(struct peer *peer)
{
    struct control *control = peer->control;

    TAILQ_REMOVE(&control->peers, peer, in_control);
    control->peer_count--;
    job_cancel(peer);
    peer_dequeue(peer);
    txn_end_session(control->txn, peer->id);
    ev_io_stop(control->loop, &peer->readable);
    ev_io_stop(control->loop, &peer->writable);
    peer_flush(peer);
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
static void limit_count(struct control *control, const struct peer *newest)
{
    struct peer *victim = TAILQ_FIRST(&control->peers);
    struct peer *peer;

    if (control->peer_count <= MAX_PEERS)
        return;
    TAILQ_FOREACH(peer, &control->peers, in_control) {
        int worth = peer == newest ? rank(peer) | 1 : rank(peer);

        if (worth < rank(victim))
            victim = peer;
    }
    serve_close(victim);
}

static size_t footprint(const struct peer *peer)
{
    return peer->trusted ? 0 : peer->in.length + peer->out.length + peer->job.reply.length;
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
        serve_close(largest);
}

static void refuse_stream(struct peer *peer, enum wire_status status)
{
    struct error error;

    if (status == WIRE_TOO_BIG)
        error_format(&error, ERROR_TOO_BIG, "a request is limited to %d MiB", LIMIT_REQUEST_MIB);
    else
        error_format(&error, ERROR_MALFORMED_MESSAGE, "this socket is for ifyangctl");
    reply_put_error(&peer->out, &error);
    peer->closing = true;
}

static void serve_one(struct peer *peer)
{
    struct buf reply = { 0 };
    struct message request;
    enum wire_status status = wire_frame(peer->in.data, peer->in.length, MAX_MESSAGE, &request);

    /* Any other request is refused, or is checked by its child. */
    if (status == WIRE_OK && (peer->trusted || request.length <= LIMIT_SHORT_REQUEST))
        status = wire_parse(peer->in.data, peer->in.length, MAX_MESSAGE, &request);
    if (status != WIRE_OK) {
        refuse_stream(peer, status);
    } else if (command_dispatch(peer, &request, &reply)) {
        peer_finish(peer, &reply);
    }
}

static void watch(struct ev_loop *loop, ev_io *watcher, bool wanted)
{
    if (wanted)
        ev_io_start(loop, watcher);
    else
        ev_io_stop(loop, watcher);
}

/*
 * A request joins the queue once the last reply has been read. What follows it is taken in only as
 * far as is needed to notice a hang-up, since it has to be moved up later. This may close the peer.
 */
static void advance(struct peer *peer)
{
    struct ev_loop *loop = peer->control->loop;
    struct message request;
    enum wire_status status = wire_frame(peer->in.data, peer->in.length, MAX_MESSAGE, &request);

    if (!peer_flush(peer) || (peer->closing && !peer->out.length)) {
        serve_close(peer);
        return;
    }
    if (!peer->out.length)
        events_report_loss(peer);
    if (status != WIRE_INCOMPLETE && !peer->out.length && !peer->job.run)
        peer_enqueue(peer);
    watch(loop, &peer->writable, peer->out.length);
    watch(loop, &peer->readable,
          status == WIRE_INCOMPLETE ||
              (status == WIRE_OK && peer->in.length - request.size < READ_SIZE));
}

/* All that the loop does on a caller's request is done here, for one caller after the other. */
static void on_turn(struct ev_loop *loop, ev_check *watcher, int events)
{
    struct control *control = watcher->data;
    instant end = clock_now() + TURN_TIME;
    struct peer *peer;

    while (clock_now() < end && (peer = peer_take_next(control))) {
        if (peer->job.run && !peer->closing)
            job_advance(peer, end);
        else if (!peer->closing)
            serve_one(peer);
        advance(peer);
    }
    limit_memory(control);
    if (TAILQ_EMPTY(&control->queue))
        ev_idle_stop(loop, &control->busy);
}

static void on_idle(struct ev_loop *loop, ev_idle *watcher, int events)
{
}

static void on_writable(struct ev_loop *loop, ev_io *watcher, int events)
{
    advance(watcher->data);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    static char chunk[READ_SIZE];
    struct peer *peer = watcher->data;
    struct control *control = peer->control;
    ssize_t got;

    /* A request is served even if its caller has hung up behind it. */
    if (peer->queued && !peer->job.run)
        return;
    got = recv(watcher->fd, chunk, sizeof chunk, 0);
    if (got < 0 && errno == EAGAIN)
        return;
    if (got <= 0) {
        serve_close(peer);
        return;
    }
    buf_add(&peer->in, chunk, (size_t)got);
    TAILQ_REMOVE(&control->peers, peer, in_control);
    TAILQ_INSERT_TAIL(&control->peers, peer, in_control);
    advance(peer);
    limit_memory(control);
}

void serve_accept(struct control *control, int fd)
{
    struct peer *peer = xcalloc(1, sizeof *peer);

    peer->control = control;
    peer->id = control->last_id = control->last_id % INT32_MAX + 1;
    peer_identify(peer, fd);
    ev_io_init(&peer->readable, on_readable, fd, EV_READ);
    ev_io_init(&peer->writable, on_writable, fd, EV_WRITE);
    peer->readable.data = peer->writable.data = peer;
    ev_io_start(control->loop, &peer->readable);
    TAILQ_INSERT_TAIL(&control->peers, peer, in_control);
    control->peer_count++;
    limit_count(control, peer);
}

void serve_start(struct control *control)
{
    ev_idle_init(&control->busy, on_idle);
    ev_check_init(&control->turn, on_turn);
    ev_set_priority(&control->turn, EV_MINPRI); /* after the requests of this turn have come in */
    control->turn.data = control;
    ev_check_start(control->loop, &control->turn);
}

void serve_stop(struct control *control)
{
    struct peer *peer;
    struct peer *next;

    TAILQ_FOREACH_SAFE(peer, &control->peers, in_control, next)
        serve_close(peer);
    job_reap_all(control);
    ev_check_stop(control->loop, &control->turn);
    ev_idle_stop(control->loop, &control->busy);
}
