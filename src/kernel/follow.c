/* Follows the kernel: events.c takes in its events, and resync.c makes up for lost ones. */
#include <errno.h>
#include <linux/rtnetlink.h>

#include "kernel/bridge_reader.h"
#include "kernel/media.h"
#include "kernel/private.h"
#include "kernel/sampler.h"
#include "util/alloc.h"

/* During a storm, SNMP and the control socket get a turn after this many events. */
#define EVENTS_PER_TURN 256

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
    else if (kernel->resync.wanted || kernel->resync.wanted_soon)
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
    kernel->bridge_reader = bridge_reader_open(kernel->loop, kernel->store);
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
    bridge_reader_close(kernel->bridge_reader);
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
