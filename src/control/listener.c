/* The listening socket. */
#include <errno.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "control/private.h"
#include "protocol/client.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/log.h"

#define PAUSE_SECONDS 0.5

/* A socket file that nobody listens on is left from a crash. Anything else is someone's. */
static bool clear_path(const char *path, struct error *error)
{
    struct client probe;
    struct stat status;
    bool answered;

    if (lstat(path, &status) < 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, ERROR_IN_USE, "%s exists and is not a socket", path);
    answered = client_open(&probe, path, error) || error->code == EAGAIN;
    client_close(&probe);
    if (answered)
        return error_set(error, ERROR_IN_USE, "another ifyangd is already listening on %s", path);
    return error->code == ECONNREFUSED &&
           (unlink(path) == 0 ||
            error_system(error, errno, "cannot remove the old socket %s", path));
}

static int listen_on(const char *path, struct error *error)
{
    struct sockaddr_un address;
    int fd;

    if (!socket_address(path, &address, error) || !clear_path(path, error))
        return -1;
    fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && file_make_parents(path) && bind(fd, (void *)&address, sizeof address) == 0 &&
        chmod(path, 0666) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    error_format_system(error, errno, "cannot listen on %s (--socket names another)", path);
    if (fd >= 0)
        close(fd);
    return -1;
}

static void on_connection(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct control *control = watcher->data;
    int fd = accept4(watcher->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

    if (fd >= 0) {
        serve_accept(control, fd);
    } else if (errno == EMFILE || errno == ENFILE) {
        log_warning("out of file descriptors; the control socket pauses");
        ev_io_stop(loop, watcher);
        ev_timer_set(&control->resume, PAUSE_SECONDS, 0);
        ev_timer_start(loop, &control->resume);
    }
}

static void on_resume(struct ev_loop *loop, ev_timer *watcher, int events)
{
    ev_io_start(loop, &((struct control *)watcher->data)->listening);
}

struct control *control_open(struct ev_loop *loop, const char *path, struct error *error)
{
    int fd = listen_on(path, error);
    struct control *control;

    if (fd < 0)
        return NULL;
    control = xcalloc(1, sizeof *control);
    control->loop = loop;
    control->path = xstrdup(path);
    control->group = NO_GROUP;
    TAILQ_INIT(&control->peers);
    TAILQ_INIT(&control->queue);
    ev_io_init(&control->listening, on_connection, fd, EV_READ);
    ev_timer_init(&control->resume, on_resume, 0, 0);
    control->listening.data = control->resume.data = control;
    return control;
}

static void outdate_pages(void *control)
{
    events_outdate_pages(control);
}

void control_start(struct control *control, struct txn *txn, struct snmp *snmp)
{
    control->txn = txn;
    control->snmp = snmp;
    control->observer = (struct store_observer){ .notify = events_broadcast, .context = control };
    store_observe(txn->store, &control->observer);
    snmp_watch_counters(snmp, outdate_pages, control);
    txn->on_change = events_announce_commit;
    txn->on_change_context = control;
    serve_start(control);
    ev_io_start(control->loop, &control->listening);
}

void control_configure(struct control *control, gid_t group)
{
    control->group = group;
    events_outdate_pages(control);
}

void control_close(struct control *control)
{
    if (!control)
        return;
    serve_stop(control);
    if (control->txn) {
        store_unobserve(control->txn->store, &control->observer);
        control->txn->on_change = NULL;
        snmp_watch_counters(control->snmp, NULL, NULL);
    }
    ev_io_stop(control->loop, &control->listening);
    ev_timer_stop(control->loop, &control->resume);
    unlink(control->path);
    close(control->listening.fd);
    free(control->path);
    free(control);
}
