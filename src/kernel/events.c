/* Takes the kernel's events into the store, and notes when they leave something to be made up. */
#include <errno.h>
#include <linux/rtnetlink.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "kernel/sysfs.h"
#include "util/alloc.h"
#include "util/log.h"

static void take_address(struct store *store, struct nlmsghdr *message)
{
    int index;
    struct address_change change;

    if (parse_address(message, &index, &change))
        store_note_address(store, index, &change);
}

static void take_event(struct nlmsghdr *message, void *context)
{
    struct kernel *kernel = context;
    struct store *store = kernel->store;
    struct resync *resync = &kernel->resync;
    struct link_report report;

    if (message->nlmsg_type == RTM_NEWADDR || message->nlmsg_type == RTM_DELADDR)
        take_address(store, message);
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
    if (store->parents_elsewhere && !store_link_at(store, report.info.index) &&
        filter_admits(store->filter, report.info.name))
        resync->wanted_soon = true;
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
