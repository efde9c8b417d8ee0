#include "kernel/dependents.h"

#include <linux/rtnetlink.h>
#include <string.h>

#include "kernel/private.h"
#include "util/alloc.h"

struct dependent {
    struct route_hop hop;
    char route[ROUTE_NAME_SIZE];
};

/* Most routes share a few sources and gateways, and one example of each is enough. */
#define RECENT 8

static int compare(const void *a, const void *b)
{
    const struct route_hop *first = a;
    const struct route_hop *second = b;
    int order = COMPARE(first->index, second->index);

    order = order ? order : ip_compare(&first->gateway, &second->gateway);
    return order ? order : COMPARE(first->onlink, second->onlink);
}

void dependents_clear(struct dependents *dependents)
{
    free(dependents->items);
    *dependents = (struct dependents){ 0 };
}

static void add(struct dependents *dependents, struct route_hop hop, struct nlmsghdr *route)
{
    struct dependent *added;

    for (size_t back = 1; back <= RECENT && back <= dependents->count; back++) {
        if (compare(&hop, &dependents->items[dependents->count - back]) == 0)
            return;
    }
    added = APPEND(dependents->items, dependents->count);
    added->hop = hop;
    route_name(route, added->route);
}

/* A route's source is filed as a gateway on the link 0. */
static void take_route(struct nlmsghdr *message, void *context)
{
    const struct rtmsg *header = nlmsg_data(message);
    struct route_hop hops[OBJECT_MAX_LINKS];
    struct ip source;

    if (message->nlmsg_type != RTM_NEWROUTE || !nlmsg_valid_hdr(message, sizeof *header) ||
        (header->rtm_flags & RTM_F_CLONED) || route_origin(message) == FROM_KERNEL)
        return;
    if (route_address(message, RTA_PREFSRC, &source))
        add(context, (struct route_hop){ .gateway = source }, message);
    for (size_t count = route_hops(message, hops); count--;)
        add(context, hops[count], message);
}

static void list(struct dependents *dependents, struct kernel *kernel, enum family family)
{
    if (dependents->listed[family])
        return;
    dependents->listed[family] = true;
    ip_dump(kernel->requests, RTM_GETROUTE, family == IPV6 ? AF_INET6 : AF_INET, 0, take_route,
            dependents);
    sort_array(dependents->items, dependents->count, sizeof *dependents->items, compare);
}

const char *dependent_with_source(struct dependents *dependents, struct kernel *kernel,
                                  const struct ip *source)
{
    const struct dependent *found;

    list(dependents, kernel, source->family);
    found = search_array(&(struct route_hop){ .gateway = *source }, dependents->items,
                         dependents->count, sizeof *found, compare);
    return found ? found->route : NULL;
}

const char *dependent_on_link(struct dependents *dependents, struct kernel *kernel, int index,
                              enum family family, hop_test *test, const void *context)
{
    list(dependents, kernel, family);
    for (size_t at = lower_bound(&(struct route_hop){ .index = index }, dependents->items,
                                 dependents->count, sizeof *dependents->items, compare);
         at < dependents->count && dependents->items[at].hop.index == index; at++) {
        const struct route_hop *hop = &dependents->items[at].hop;

        if (hop->gateway.family == family && (!test || test(context, hop)))
            return dependents->items[at].route;
    }
    return NULL;
}
