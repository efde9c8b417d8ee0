/*
 * Runs a request that changes nothing in a child process. The child sees the store as it was at the
 * fork, so a large tree or a slow XPath holds up neither SNMP nor other callers, and the memory
 * that it takes goes back to the system with it.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "control/confine.h"
#include "control/private.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "yang/tree.h"

#define PIPE_SIZE (1 << 17)
#define EXIT_POLL_SECONDS 0.001

static unsigned memory_allowed(const struct peer *peer)
{
    const struct store *store = peer->control->txn->store;
    size_t kib = store->rows.count * LIMIT_QUERY_KIB_PER_LINK +
                 store->config->count * LIMIT_QUERY_KIB_PER_ENTRY;

    return (LIMIT_QUERY_MIB + (unsigned)(kib / 1024)) *
           (peer->trusted ? LIMIT_QUERY_TRUSTED_FACTOR : 1);
}

static _Noreturn void run_child(struct peer *peer, int output)
{
    struct buf reply = { 0 };
    struct message request;
    struct error error;

    if (confine_child(output, peer->job.slot->memory_mib, &error) &&
        (wire_parse(peer->in.data, peer->in.length, UINT32_MAX, &request) == WIRE_OK ||
         error_set(&error, ERROR_MALFORMED_MESSAGE, "this socket is for ifyangctl")))
        reply_make(peer->job.run, peer, &request, &reply);
    else
        reply_put_error(&reply, &error);
    _exit(file_write_fd(STDOUT_FILENO, reply.data, reply.length) ? 0 : 1);
}

static void end_output(struct slot *slot)
{
    if (!ev_is_active(&slot->output))
        return;
    ev_io_stop(slot->control->loop, &slot->output);
    close(slot->output.fd);
    kill(slot->pid, SIGKILL);
}

/* Returns false if the child is still there. */
static bool reap(struct slot *slot, int options, int *status)
{
    pid_t reaped;

    while ((reaped = waitpid(slot->pid, status, options)) < 0 && errno == EINTR)
        continue;
    if (!reaped)
        return false;
    ev_timer_stop(slot->control->loop, &slot->exit_poll);
    slot->pid = 0;
    return true;
}

static void assign_slots(struct control *control)
{
    struct peer *peer;

    TAILQ_FOREACH(peer, &control->peers, in_control) {
        struct slot *slot = control->slots[peer->trusted];
        const struct slot *end = slot + MAX_RUNNING;

        if (!peer->job.run || peer->job.slot || peer->closing)
            continue;
        while (slot < end && (slot->peer || slot->pid))
            slot++;
        if (slot == end)
            continue;
        *slot = (struct slot){ .control = control, .peer = peer };
        peer->job.slot = slot;
        peer_enqueue(peer);
    }
}

static void end_job(struct peer *peer)
{
    if (peer->job.slot)
        peer->job.slot->peer = NULL;
    buf_free(&peer->job.reply);
    peer->job = (struct job){ 0 };
    assign_slots(peer->control);
}

static void finish(struct peer *peer, const struct error *error)
{
    if (error) {
        buf_free(&peer->job.reply);
        reply_put_error(&peer->job.reply, error);
    }
    peer_finish(peer, &peer->job.reply);
    end_job(peer);
    ev_io_start(peer->control->loop, &peer->writable);
}

static void explain_death(int status, unsigned memory_mib, struct error *error)
{
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        error_format(error, ERROR_RESOURCE_DENIED, "the request took more than %d seconds",
                     LIMIT_QUERY_SECONDS);
    else if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_OVER_MEMORY)
        error_format(error, ERROR_RESOURCE_DENIED,
                     "the request needs more than the %u MiB of memory that this user may take",
                     memory_mib);
    else if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_XPATH_CRASHED)
        tree_refuse_crash(error);
    else
        error_format(error, ERROR_OPERATION_FAILED,
                     "the process that worked on the request died (wait status %d)", status);
}

/* On a busy machine, a child may have to wait long for the processor after it has closed its pipe.
 */
static void on_exit_poll(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct slot *slot = watcher->data;
    const struct buf *reply = slot->peer ? &slot->peer->job.reply : NULL;
    struct message whole;
    struct error error;
    int status = 0;

    if (!reap(slot, WNOHANG, &status))
        return;
    explain_death(status, slot->memory_mib, &error);
    if (!reply)
        assign_slots(slot->control);
    else if (wire_frame(reply->data, reply->length, UINT32_MAX, &whole) == WIRE_OK)
        finish(slot->peer, NULL);
    else
        finish(slot->peer, &error);
}

static void on_output(struct ev_loop *loop, ev_io *watcher, int events)
{
    static char chunk[PIPE_SIZE];
    struct slot *slot = watcher->data;
    ssize_t got = read(watcher->fd, chunk, sizeof chunk);

    if (got > 0 && slot->peer)
        buf_add(&slot->peer->job.reply, chunk, (size_t)got);
    if (got > 0 || (got < 0 && errno == EINTR))
        return;
    end_output(slot);
    ev_timer_start(loop, &slot->exit_poll);
}

static bool start(struct peer *peer, struct error *error)
{
    struct slot *slot = peer->job.slot;
    int ends[2];
    pid_t pid;

    if (pipe2(ends, O_CLOEXEC) < 0)
        return error_system(error, errno, "cannot make a pipe");
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_SIZE);
    slot->memory_mib = memory_allowed(peer);
    pid = fork();
    if (pid == 0)
        run_child(peer, ends[1]);
    if (pid < 0) {
        error_format_system(error, errno, "cannot start a process");
        close(ends[0]);
    } else {
        slot->pid = pid;
        ev_io_init(&slot->output, on_output, ends[0], EV_READ);
        ev_timer_init(&slot->exit_poll, on_exit_poll, 0, EXIT_POLL_SECONDS);
        slot->output.data = slot->exit_poll.data = slot;
        ev_io_start(peer->control->loop, &slot->output);
    }
    close(ends[1]);
    return pid > 0;
}

void job_submit(struct peer *peer, command_fn *run, prepare_fn *prepare)
{
    peer->job = (struct job){ .run = run, .prepare = prepare };
    assign_slots(peer->control);
}

void job_advance(struct peer *peer, instant end)
{
    struct job *job = &peer->job;
    struct message request;
    struct error error;
    bool is_short =
        wire_frame(peer->in.data, peer->in.length, LIMIT_SHORT_REQUEST, &request) == WIRE_OK;

    job->slice.end = end;
    if (job->prepare &&
        !job->prepare(peer->control->txn->store, is_short ? &request : NULL, &job->slice))
        peer_enqueue(peer);
    else if (!start(peer, &error))
        finish(peer, &error);
}

/* A large child, or one that waits for the kernel, takes long to die. on_output sees its end. */
void job_cancel(struct peer *peer)
{
    if (peer->job.slot && peer->job.slot->pid)
        kill(peer->job.slot->pid, SIGKILL);
    if (peer->job.run)
        end_job(peer);
}

void job_reap_all(struct control *control)
{
    for (size_t trust = 0; trust < COUNT_OF(control->slots); trust++) {
        for (size_t i = 0; i < MAX_RUNNING; i++) {
            struct slot *slot = &control->slots[trust][i];

            end_output(slot);
            if (slot->pid)
                reap(slot, 0, NULL);
        }
    }
}
