/* Follows the kernel's link events. resync.c makes up for those that are lost. */
#include <errno.h>
#include <linux/rtnetlink.h>

#include "kernel/media.h"
#include "kernel/parse.h"
#include "kernel/private.h"
#include "kernel/sampler.h"
#include "kernel/sysfs.h"
#include "util/alloc.h"
#include "util/log.h"

/* During a storm, SNMP and the control socket get a turn after this many events. */
#define EVENTS_PER_TURN 256

static void take_address(struct store *store, struct nlmsghdr *message)
{
    struct store_event event = { EVENT_ADDRESS, .present = message->nlmsg_type == RTM_NEWADDR };
    int index;

    if (parse_address(message, &index, &event.ipv6) &&
        (event.link = rows_find(&store->rows, index)))
        store_emit(store, event);
}

static void take_event(struct nlmsghdr *message, void *context)
{
    struct kernel *kernel = context;
    struct store *store = kernel->store;
    struct link_report report;

    if (message->nlmsg_type == RTM_NEWADDR || message->nlmsg_type == RTM_DELADDR)
        take_address(store, message);
    if ((message->nlmsg_type != RTM_NEWLINK && message->nlmsg_type != RTM_DELLINK) ||
        !parse_link(message, kernel->owner, &report))
        return;
    resync_note_event(kernel, report.info.index);
    if (message->nlmsg_type == RTM_DELLINK) {
        store_remove(store, report.info.index);
        return;
    }
    /* This may be a parent that comes back to its children, who get no event of their own. */
    if (store->orphans && !store_knows(store, report.info.index) &&
        filter_admits(store->filter, report.info.name))
        resync_soon(kernel);
    sysfs_complete(store, &report.info);
    report.since = store->events_since;
    store_update(store, &report, false);
}

bool read_events(struct kernel *kernel, size_t limit)
{
    for (; limit; limit--) {
        instant now = clock_now();
        int result = netlink_receive(kernel->events, take_event, kernel);

        if (result == -EAGAIN) {
            kernel->store->events_since = now;
            return true;
        }
        if (result < 0) {
            log_debug("link events were lost; all links will be read again");
            kernel->overruns++;
            kernel->resync.wanted = true;
        }
    }
    return false;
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

void kernel_refilter(struct kernel *kernel)
{
    kernel->resync.wanted = true;
    kernel_catch_up(kernel);
}

static bool open_sockets(struct kernel *kernel, int buffer_size, struct error *error)
{
    kernel->events = netlink_open(NETLINK_ROUTE, error);
    kernel->requests = netlink_open(NETLINK_ROUTE, error);
    if (!kernel->events || !kernel->requests)
        return false;
    if (!netlink_subscribe(kernel->events, RTNLGRP_LINK, buffer_size) ||
        nl_socket_add_memberships(kernel->events, RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR, 0) < 0)
        return error_system(error, errno, "cannot subscribe to link events");
    kernel->sampler =
        sampler_open(kernel->loop, kernel->store, nl_socket_get_fd(kernel->events), error);
    kernel->media_watch = media_watch_open(kernel->loop, kernel->store);
    return kernel->sampler != NULL;
}

struct kernel *kernel_open(struct ev_loop *loop, struct store *store, uint64_t owner,
                           int buffer_size, struct error *error)
{
    struct kernel *kernel = xcalloc(1, sizeof *kernel);

    *kernel = (struct kernel){ .loop = loop, .store = store, .owner = owner };
    if (!open_sockets(kernel, buffer_size, error) || !resync_open(kernel, error)) {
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
    resync_close(kernel);
    media_watch_close(kernel->media_watch);
    sampler_close(kernel->sampler);
    nl_socket_free(kernel->requests);
    nl_socket_free(kernel->events);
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
