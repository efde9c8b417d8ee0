/* Follows the kernel: a first dump, then events, and a fresh dump whenever events were lost. */
#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "kernel/media.h"
#include "kernel/parse.h"
#include "kernel/private.h"
#include "kernel/sampler.h"
#include "kernel/wifi.h"
#include "kernel/worker.h"
#include "util/alloc.h"
#include "util/log.h"

/* During a storm, SNMP and the control socket get a turn after this many events. */
#define EVENTS_PER_TURN 256

#define RETRY_SECONDS 0.2

static int compare_indexes(const void *a, const void *b)
{
    return COMPARE(*(const int *)a, *(const int *)b);
}

static void resync_soon(struct kernel *kernel)
{
    if (ev_is_active(&kernel->resync.retry))
        return;
    ev_timer_set(&kernel->resync.retry, RETRY_SECONDS, 0);
    ev_timer_start(kernel->loop, &kernel->resync.retry);
}

static void take_event(struct nlmsghdr *message, void *context)
{
    struct kernel *kernel = context;
    struct resync *resync = &kernel->resync;
    struct store *store = kernel->store;
    struct link_report report;

    if ((message->nlmsg_type != RTM_NEWLINK && message->nlmsg_type != RTM_DELLINK) ||
        !parse_link(message, kernel->owner, &report))
        return;
    if (resync->running)
        *APPEND(resync->overtaken, resync->overtaken_count) = report.info.index;
    if (message->nlmsg_type == RTM_DELLINK) {
        store_remove(store, report.info.index);
        return;
    }
    /* This may be a parent that comes back to its children, who get no event of their own. */
    if (store->orphans && !rows_find(&store->rows, report.info.index))
        resync_soon(kernel);
    wifi_recognise(store, &report.info);
    store_update(store, &report, false);
}

/* Returns whether the socket ran dry. */
static bool read_events(struct kernel *kernel, size_t limit)
{
    for (; limit; limit--) {
        int result = netlink_receive(kernel->events, take_event, kernel);

        if (result == -EAGAIN)
            return true;
        if (result < 0) {
            log_debug("link events were lost; all links will be read again");
            kernel->overruns++;
            kernel->resync.wanted = true;
        }
    }
    return false;
}

static void take_dump(void *context)
{
    struct resync *resync = &((struct kernel *)context)->resync;

    resync->result = link_dump_all(resync->socket, resync->owner, &resync->links);
}

static bool is_overtaken(const struct resync *resync, int index)
{
    return search_array(&index, resync->overtaken, resync->overtaken_count, sizeof index,
                        compare_indexes);
}

static void remove_missing(struct kernel *kernel)
{
    const struct resync *resync = &kernel->resync;
    const struct link *link;

    for (int64_t from = 0; (link = rows_from(&kernel->store->rows, from));) {
        int index = link->info.index;

        from = (int64_t)index + 1;
        if (!search_array(&index, resync->links.items, resync->links.count,
                          sizeof *resync->links.items, compare_indexes) &&
            !is_overtaken(resync, index))
            store_remove(kernel->store, index);
    }
}

/*
 * An event carries a link's whole state, and every later change brings another. So for a link that
 * had an event since the dump began, the dump can only be a step back, and is passed over.
 */
static void apply_dump(void *context)
{
    struct kernel *kernel = context;
    struct resync *resync = &kernel->resync;

    read_events(kernel, SIZE_MAX);
    sort_array(resync->overtaken, resync->overtaken_count, sizeof(int), compare_indexes);
    if (resync->result == 0)
        remove_missing(kernel);
    for (size_t i = 0; i < resync->links.count; i++) {
        struct link_report *report = &resync->links.items[i];

        if (is_overtaken(resync, report->info.index))
            continue;
        wifi_recognise(kernel->store, &report->info);
        store_update(kernel->store, report, resync->quiet);
    }
    free(resync->links.items);
    free(resync->overtaken);
    resync->links = (struct link_list){ 0 };
    resync->overtaken = NULL;
    resync->overtaken_count = 0;
    resync->running = false;

    if (resync->result < 0 || resync->wanted)
        resync_soon(kernel);
    else
        resync->quiet = false;
    if (resync->result < 0)
        log_debug("the link dump is incomplete (%s); trying again", strerror(-resync->result));
}

/* Only once the socket is dry: the events from before a gap are older than any dump. */
static void resync_if_wanted(struct kernel *kernel)
{
    struct resync *resync = &kernel->resync;

    if (!resync->wanted || resync->running)
        return;
    resync->wanted = false;
    resync->running = true;
    resync->owner = kernel->owner;
    worker_start(resync->worker);
}

void kernel_catch_up(struct kernel *kernel)
{
    read_events(kernel, SIZE_MAX);
    resync_if_wanted(kernel);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct kernel *kernel = watcher->data;

    if (read_events(kernel, EVENTS_PER_TURN))
        resync_if_wanted(kernel);
    else if (kernel->resync.wanted)
        resync_soon(kernel); /* in case that turn took the very last event */
}

static void on_retry(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct kernel *kernel = watcher->data;

    kernel->resync.wanted = true;
    kernel_catch_up(kernel);
}

void kernel_refilter(struct kernel *kernel)
{
    kernel->resync.quiet = true;
    kernel->resync.wanted = true;
    kernel_catch_up(kernel);
}

static bool open_sockets(struct kernel *kernel, int buffer_size, struct error *error)
{
    struct nl_sock **sockets[] = { &kernel->events, &kernel->requests, &kernel->resync.socket };

    for (size_t i = 0; i < COUNT_OF(sockets); i++) {
        *sockets[i] = netlink_open(NETLINK_ROUTE, error);
        if (!*sockets[i])
            return false;
    }
    if (!netlink_subscribe(kernel->events, RTNLGRP_LINK, buffer_size))
        return error_system(error, errno, "cannot subscribe to link events");
    kernel->sampler = sampler_open(kernel->loop, kernel->store, error);
    kernel->media_watch = media_watch_open(kernel->loop, kernel->store);
    return kernel->sampler != NULL;
}

static bool first_dump(struct kernel *kernel, struct error *error)
{
    struct resync *resync = &kernel->resync;

    resync->quiet = resync->running = true;
    resync->owner = kernel->owner;
    take_dump(kernel);
    if (resync->result < 0 && resync->result != -EINTR)
        return error_system(error, -resync->result, "cannot list the kernel's links");
    apply_dump(kernel);
    return true;
}

struct kernel *kernel_open(struct ev_loop *loop, struct store *store, uint64_t owner,
                           int buffer_size, struct error *error)
{
    struct kernel *kernel = xcalloc(1, sizeof *kernel);

    *kernel = (struct kernel){ .loop = loop, .store = store, .owner = owner };
    kernel->resync.worker = worker_new(loop, take_dump, apply_dump, kernel);
    ev_timer_init(&kernel->resync.retry, on_retry, 0, 0);
    kernel->resync.retry.data = kernel;
    if (!open_sockets(kernel, buffer_size, error) || !first_dump(kernel, error)) {
        kernel_close(kernel);
        return NULL;
    }
    ev_io_init(&kernel->readable, on_readable, nl_socket_get_fd(kernel->events), EV_READ);
    kernel->readable.data = kernel;
    ev_set_priority(&kernel->readable, EV_MAXPRI); /* a question sees the change before it */
    ev_io_start(loop, &kernel->readable);
    return kernel;
}

void kernel_close(struct kernel *kernel)
{
    if (!kernel)
        return;
    ev_io_stop(kernel->loop, &kernel->readable);
    ev_timer_stop(kernel->loop, &kernel->resync.retry);
    worker_free(kernel->resync.worker);
    media_watch_close(kernel->media_watch);
    sampler_close(kernel->sampler);
    nl_socket_free(kernel->resync.socket);
    nl_socket_free(kernel->requests);
    nl_socket_free(kernel->events);
    free(kernel->resync.links.items);
    free(kernel->resync.overtaken);
    free(kernel);
}

void kernel_set_owner(struct kernel *kernel, uint64_t owner)
{
    kernel->owner = owner;
}

uint64_t kernel_overruns(const struct kernel *kernel)
{
    return kernel->overruns;
}
