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
#include "util/file.h"
#include "util/limits.h"
#include "yang/tree.h"

/* For trusted callers, and as many again for the rest. */
#define MAX_RUNNING 8

#define PIPE_SIZE (1 << 17)

static _Noreturn void run_child(struct peer *peer, int output)
{
    struct buf reply = { 0 };
    struct message request;
    struct error error;

    if (confine_child(output, &error) &&
        (wire_parse(peer->in.data, peer->in.length, UINT32_MAX, &request) == WIRE_OK ||
         error_set(&error, ERROR_MALFORMED_MESSAGE, "this socket is for ifyangctl")))
        reply_make(peer->job.run, peer, &request, &reply);
    else
        reply_put_error(&reply, &error);
    _exit(file_write_fd(STDOUT_FILENO, reply.data, reply.length) ? 0 : 1);
}

/* Returns the child's wait status. */
static int reap(struct peer *peer)
{
    struct job *job = &peer->job;
    int status = 0;

    ev_io_stop(peer->control->loop, &job->output);
    close(job->output.fd);
    kill(job->pid, SIGKILL);
    while (waitpid(job->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    job->pid = 0;
    return status;
}

static void finish(struct peer *peer, const struct error *error)
{
    if (error) {
        buf_free(&peer->job.reply);
        reply_put_error(&peer->job.reply, error);
    }
    peer->job.run = NULL;
    peer_finish(peer, &peer->job.reply);
    ev_io_start(peer->control->loop, &peer->writable);
}

static void explain_death(int status, struct error *error)
{
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        error_format(error, ERROR_RESOURCE_DENIED, "the request took more than %d seconds",
                     LIMIT_QUERY_SECONDS);
    else if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_XPATH_CRASHED)
        tree_refuse_crash(error);
    else
        error_format(error, ERROR_OPERATION_FAILED,
                     "the process that worked on the request died (wait status %d)", status);
}

static void start_waiting(struct control *control);

static void on_output(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct peer *peer = watcher->data;
    struct buf *reply = &peer->job.reply;
    ssize_t got = read(watcher->fd, buf_reserve(reply, PIPE_SIZE), PIPE_SIZE);
    struct message whole;
    struct error error;

    if (got > 0)
        buf_commit(reply, (size_t)got);
    if (got > 0 || (got < 0 && errno == EINTR))
        return;
    explain_death(reap(peer), &error);
    finish(peer,
           wire_parse(reply->data, reply->length, UINT32_MAX, &whole) == WIRE_OK ? NULL : &error);
    start_waiting(peer->control);
}

static bool start(struct peer *peer, struct error *error)
{
    struct job *job = &peer->job;
    int ends[2];
    pid_t pid;

    if (pipe2(ends, O_CLOEXEC) < 0)
        return error_system(error, errno, "cannot make a pipe");
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_SIZE);
    pid = fork();
    if (pid == 0)
        run_child(peer, ends[1]);
    if (pid < 0) {
        error_format_system(error, errno, "cannot start a process");
        close(ends[0]);
    } else {
        job->pid = pid;
        ev_io_init(&job->output, on_output, ends[0], EV_READ);
        job->output.data = peer;
        ev_io_start(peer->control->loop, &job->output);
    }
    close(ends[1]);
    return pid > 0;
}

static void start_waiting(struct control *control)
{
    unsigned running[2] = { 0 };
    struct error error;
    struct peer *peer;

    TAILQ_FOREACH(peer, &control->peers, in_control)
        running[peer->trusted] += peer->job.pid != 0;
    TAILQ_FOREACH(peer, &control->peers, in_control) {
        if (!peer->job.run || peer->job.pid || peer->closing ||
            running[peer->trusted] == MAX_RUNNING)
            continue;
        if (start(peer, &error))
            running[peer->trusted]++;
        else
            finish(peer, &error);
    }
}

void job_submit(struct peer *peer, command_fn *run)
{
    peer->job.run = run;
    start_waiting(peer->control);
}

void job_cancel(struct peer *peer)
{
    buf_free(&peer->job.reply);
    if (!peer->job.pid)
        return;
    reap(peer);
    start_waiting(peer->control);
}
