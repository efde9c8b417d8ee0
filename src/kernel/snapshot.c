/*
 * Saves a link's addresses, permanent neighbours and routes as the kernel's own messages, and sends
 * them back. libnl-route 3.7 would drop what it does not know, such as an address's metric.
 */
#include <linux/if_addr.h>
#include <string.h>
#include <unistd.h>

#include "kernel/private.h"
#include "util/attribute.h"
#include "util/text.h"

#define MESSAGE_FOREACH(message, saved, rest)                                                      \
    for (struct nlmsghdr * (message) = ((rest) = (int)(saved)->length, (void *)(saved)->data);     \
         nlmsg_ok(message, rest); (message) = nlmsg_next(message, &(rest)))

struct saving {
    const struct ip *only;
    struct buf *saved;
};

static bool is_worth_saving(struct nlmsghdr *message, const struct ip *only)
{
    struct found_neighbour neighbour;
    struct found_address address;

    if (message->nlmsg_type == RTM_NEWADDR)
        return ip_parse_address(message, &address) &&
               (!only || ip_compare(only, &address.address) == 0);
    if (message->nlmsg_type == RTM_NEWNEIGH)
        return ip_parse_neighbour(message, &neighbour) && neighbour.permanent &&
               (!only || ip_compare(only, &neighbour.neighbour) == 0);
    return ip_route_was_added(message);
}

static void save_message(struct nlmsghdr *message, void *context)
{
    struct saving *saving = context;

    if (is_worth_saving(message, saving->only))
        buf_add(saving->saved, message, NLMSG_ALIGN(message->nlmsg_len));
}

void kernel_save(struct kernel *kernel, int index, unsigned parts, const struct ip *only,
                 struct buf *saved)
{
    struct saving saving = { only, saved };

    if (parts & SAVE_ADDRESSES)
        ip_dump(kernel->requests, RTM_GETADDR, AF_UNSPEC, index, save_message, &saving);
    if (parts & SAVE_NEIGHBOURS)
        ip_dump(kernel->requests, RTM_GETNEIGH, AF_UNSPEC, index, save_message, &saving);
    if (parts & SAVE_ROUTES) {
        ip_dump(kernel->requests, RTM_GETROUTE, AF_INET, index, save_message, &saving);
        ip_dump(kernel->requests, RTM_GETROUTE, AF_INET6, index, save_message, &saving);
    }
}

struct restoring {
    const struct buf *saved;
    int from, to;
};

static bool is_some_routes_source(const struct buf *saved, const struct ip *ip)
{
    int rest;

    MESSAGE_FOREACH(message, saved, rest) {
        const struct nlattr *source =
            message->nlmsg_type == RTM_NEWROUTE
                ? nlmsg_find_attr(message, sizeof(struct rtmsg), RTA_PREFSRC)
                : NULL;

        if (source && nla_memcmp(source, ip->octets, ip_size(ip)) == 0)
            return true;
    }
    return false;
}

static struct nl_msg *repeat(struct nlmsghdr *message, int flags)
{
    return netlink_request(message->nlmsg_type, NLM_F_CREATE | NLM_F_ACK | flags,
                           nlmsg_data(message), (size_t)nlmsg_datalen(message));
}

static struct nl_msg *address_request(const struct restoring *restoring, struct nlmsghdr *message)
{
    struct found_address found;
    struct nl_msg *request;
    struct nlattr *flags;

    /* A new link makes its own from its own MAC. */
    if (!ip_parse_address(message, &found) ||
        (restoring->from != restoring->to && found.status && !text_equal(found.origin, "static") &&
         !text_equal(found.origin, "dhcp")))
        return NULL;
    request = repeat(message, NLM_F_EXCL);
    ((struct ifaddrmsg *)nlmsg_data(nlmsg_hdr(request)))->ifa_index = (uint32_t)restoring->to;
    /* No route can have an IPv6 source that is being checked for duplicates, as this one has been.
     */
    flags = nlmsg_find_attr(nlmsg_hdr(request), sizeof(struct ifaddrmsg), IFA_FLAGS);
    if (flags && found.status && is_some_routes_source(restoring->saved, &found.address.ip))
        *(uint32_t *)nla_data(flags) |= IFA_F_NODAD;
    return request;
}

static struct nl_msg *neighbour_request(const struct restoring *restoring, struct nlmsghdr *message)
{
    struct nl_msg *request = repeat(message, NLM_F_REPLACE);

    ((struct ndmsg *)nlmsg_data(nlmsg_hdr(request)))->ndm_ifindex = restoring->to;
    return request;
}

static void revive_hops(const struct restoring *restoring, struct nlattr *multipath)
{
    struct rtnexthop *hop = nla_data(multipath);

    for (int rest = nla_len(multipath); rest >= (int)sizeof *hop && RTNH_OK(hop, rest);
         rest -= RTNH_ALIGN(hop->rtnh_len), hop = RTNH_NEXT(hop)) {
        hop->rtnh_flags &= RTNH_F_ONLINK;
        if (hop->rtnh_ifindex == restoring->from)
            hop->rtnh_ifindex = restoring->to;
    }
}

/* A route's nexthop object went with the link, so it comes back with its hops written out. */
static struct nl_msg *route_request(const struct restoring *restoring, struct nlmsghdr *message)
{
    struct rtmsg header = *(const struct rtmsg *)nlmsg_data(message);
    bool multipath = nlmsg_find_attr(message, sizeof header, RTA_MULTIPATH);
    struct rta_cacheinfo cache;
    struct nl_msg *request;
    struct nlattr *attribute;
    int rest;

    header.rtm_flags &= RTNH_F_ONLINK;
    request = netlink_request(RTM_NEWROUTE,
                              NLM_F_CREATE | NLM_F_ACK | (multipath ? NLM_F_REPLACE : NLM_F_APPEND),
                              &header, sizeof header);
    nlmsg_for_each_attr(attribute, message, sizeof header, rest) {
        int type = nla_type(attribute);

        if (type == RTA_OIF)
            nla_put_u32(request, type, (uint32_t)restoring->to);
        else if (type != RTA_NH_ID && type != RTA_CACHEINFO)
            nla_put(request, attribute->nla_type, nla_len(attribute), nla_data(attribute));
    }
    get_bytes(nlmsg_find_attr(message, sizeof header, RTA_CACHEINFO), &cache, sizeof cache);
    if (cache.rta_expires > 0)
        nla_put_u32(request, RTA_EXPIRES, (uint32_t)(cache.rta_expires / sysconf(_SC_CLK_TCK)) + 1);
    attribute = nlmsg_find_attr(nlmsg_hdr(request), sizeof header, RTA_MULTIPATH);
    if (attribute)
        revive_hops(restoring, attribute);
    return request;
}

static bool needs_gateway(struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWROUTE &&
           (nlmsg_find_attr(message, sizeof(struct rtmsg), RTA_GATEWAY) ||
            nlmsg_find_attr(message, sizeof(struct rtmsg), RTA_VIA) ||
            nlmsg_find_attr(message, sizeof(struct rtmsg), RTA_MULTIPATH));
}

/* The way to a gateway must be there before a route through it. */
void kernel_restore(struct kernel *kernel, const struct buf *saved, int from, int to)
{
    struct restoring restoring = { saved, from, to };
    int rest;

    for (int turn = 0; turn < 2; turn++) {
        MESSAGE_FOREACH(message, saved, rest) {
            struct nl_msg *request = NULL;

            if (needs_gateway(message) != turn || !is_worth_saving(message, NULL))
                continue;
            if (message->nlmsg_type == RTM_NEWADDR)
                request = address_request(&restoring, message);
            else if (message->nlmsg_type == RTM_NEWNEIGH)
                request = neighbour_request(&restoring, message);
            else if (message->nlmsg_type == RTM_NEWROUTE)
                request = route_request(&restoring, message);
            if (request)
                netlink_call(kernel->requests, request, NULL, NULL, NULL);
        }
    }
}

bool kernel_renew(struct kernel *kernel, const struct buf *saved, bool forever, const char *link,
                  struct error *error)
{
    bool ok = true;
    int rest;

    MESSAGE_FOREACH(message, saved, rest) {
        struct nl_msg *request = repeat(message, NLM_F_REPLACE);
        struct nlattr *times =
            nlmsg_find_attr(nlmsg_hdr(request), sizeof(struct ifaddrmsg), IFA_CACHEINFO);

        if (forever && times)
            memset(nla_data(times), 0xff, (size_t)nla_len(times));
        ok &= link_send(kernel, request, "change the lifetime of an address of", link, error);
    }
    return ok;
}

/* The flags, which end the header, say whether the link has a carrier. */
bool saved_has_route(const struct buf *saved, struct nlmsghdr *route)
{
    int rest;

    MESSAGE_FOREACH(message, saved, rest) {
        if (message->nlmsg_type == RTM_NEWROUTE && message->nlmsg_len == route->nlmsg_len &&
            memcmp(nlmsg_data(message), nlmsg_data(route), offsetof(struct rtmsg, rtm_flags)) ==
                0 &&
            memcmp(nlmsg_attrdata(message, sizeof(struct rtmsg)),
                   nlmsg_attrdata(route, sizeof(struct rtmsg)),
                   (size_t)nlmsg_attrlen(route, sizeof(struct rtmsg))) == 0)
            return true;
    }
    return false;
}
