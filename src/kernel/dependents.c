#include "kernel/dependents.h"

#include <linux/rtnetlink.h>
#include <string.h>

#include "kernel/private.h"
#include "kernel/route.h"
#include "util/alloc.h"

/* With the index 0, `ip` is a route's source. Otherwise it is its gateway on that link, or zeros.
 */
struct dependent {
    int index;
    struct ip ip;
    char route[ROUTE_NAME_SIZE];
};

/* Most routes share a few sources and gateways, and one example of each is enough. */
#define RECENT 8

static int compare(const void *a, const void *b)
{
    const struct dependent *first = a;
    const struct dependent *second = b;

    return first->index != second->index ? COMPARE(first->index, second->index)
                                         : ip_compare(&first->ip, &second->ip);
}

void dependents_clear(struct dependents *dependents)
{
    free(dependents->items);
    *dependents = (struct dependents){ 0 };
}

static void add(struct dependents *dependents, struct dependent dependent, struct nlmsghdr *route)
{
    for (size_t back = 1; back <= RECENT && back <= dependents->count; back++) {
        if (compare(&dependent, &dependents->items[dependents->count - back]) == 0)
            return;
    }
    route_name(route, dependent.route);
    *APPEND(dependents->items, dependents->count) = dependent;
}

static void take_route(struct nlmsghdr *message, void *context)
{
    const struct rtmsg *header = nlmsg_data(message);
    int32_t *links[OBJECT_MAX_LINKS];
    struct dependent dependent = { 0 };

    if (message->nlmsg_type != RTM_NEWROUTE || !nlmsg_valid_hdr(message, sizeof *header) ||
        (header->rtm_flags & RTM_F_CLONED) || route_origin(message) == FROM_KERNEL)
        return;
    if (route_address(message, RTA_PREFSRC, &dependent.ip))
        add(context, dependent, message);
    if (header->rtm_family != AF_INET)
        return;
    route_address(message, header->rtm_flags & RTNH_F_ONLINK ? RTA_UNSPEC : RTA_GATEWAY,
                  &dependent.ip);
    for (size_t count = route_links(message, links); count--;) {
        dependent.index = *links[count];
        add(context, dependent, message);
    }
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
    found = search_array(&(struct dependent){ .ip = *source }, dependents->items, dependents->count,
                         sizeof *found, compare);
    return found ? found->route : NULL;
}

const char *dependent_on_link(struct dependents *dependents, struct kernel *kernel, int index,
                              const struct ip_address *subnet)
{
    list(dependents, kernel, IPV4);
    for (size_t at = lower_bound(&(struct dependent){ .index = index }, dependents->items,
                                 dependents->count, sizeof *dependents->items, compare);
         at < dependents->count && dependents->items[at].index == index; at++) {
        if (!subnet || ip_subnet_holds(subnet, &dependents->items[at].ip))
            return dependents->items[at].route;
    }
    return NULL;
}
