#include "reconcile/listener.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "reconcile/manager.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

static const char *const folders[] = { MANAGER_NOTES, NETWORKD_LINKS };

struct listener {
    struct ev_loop *loop;
    listener_fn *notify;
    void *context;
    ev_io io;
    int watches[COUNT_OF(folders)]; /* -1 while the folder is missing */
};

/* A folder that is missing is awaited in the nearest one above it. Returns whether one has come. */
static bool watch_folders(struct listener *listener)
{
    bool has_come = false;

    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        char path[PATH_MAX];
        int watch;

        text_copy(path, sizeof path, folders[i]);
        for (char *above = path; listener->watches[i] < 0 && above[1];) {
            above = dirname(above);
            inotify_add_watch(listener->io.fd, above, IN_CREATE);
        }
        watch = inotify_add_watch(listener->io.fd, folders[i], IN_CLOSE_WRITE | IN_MOVED_TO);
        has_come |= watch >= 0 && watch != listener->watches[i];
        listener->watches[i] = watch;
    }
    return has_come;
}

/* A file's name ends with its link's index. A temporary file's starts with a dot. */
static void take_event(struct listener *listener, const struct inotify_event *event)
{
    const char *dot = event->len ? strrchr(event->name, '.') : NULL;
    uint64_t index = 0;

    if (event->mask & (IN_ISDIR | IN_IGNORED | IN_Q_OVERFLOW)) {
        if (watch_folders(listener) || (event->mask & IN_Q_OVERFLOW))
            listener->notify(listener->context, 0);
    } else if (!(event->mask & IN_CREATE) && event->len && event->name[0] != '.') {
        text_to_number(dot ? dot + 1 : event->name, INT_MAX, &index);
        listener->notify(listener->context, (int)index);
    }
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    _Alignas(struct inotify_event) char bytes[4096];
    ssize_t length = read(watcher->fd, bytes, sizeof bytes);

    for (ssize_t at = 0; at < length;) {
        const struct inotify_event *event = (const void *)(bytes + at);

        take_event(watcher->data, event);
        at += (ssize_t)(sizeof *event + event->len);
    }
}

struct listener *listener_start(struct ev_loop *loop, listener_fn *notify, void *context)
{
    int fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    struct listener *listener;

    if (fd < 0) {
        log_warning("cannot notice when a network manager configures a link: inotify: %s",
                    strerror(errno));
        return NULL;
    }
    listener = xcalloc(1, sizeof *listener);
    *listener = (struct listener){ loop, notify, context, .watches = { -1, -1 } };
    ev_io_init(&listener->io, on_readable, fd, EV_READ);
    listener->io.data = listener;
    ev_io_start(loop, &listener->io);
    watch_folders(listener);
    return listener;
}

void listener_stop(struct listener *listener)
{
    if (!listener)
        return;
    ev_io_stop(listener->loop, &listener->io);
    close(listener->io.fd);
    free(listener);
}
