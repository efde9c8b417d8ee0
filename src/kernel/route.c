#include "kernel/route.h"

#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/attribute.h"

#define HOP_FOREACH(hop, multipath, rest)                                                          \
    for (struct rtnexthop * (hop) = ((rest) = nla_len(multipath), nla_data(multipath));            \
         (rest) >= (int)sizeof *(hop) && RTNH_OK(hop, rest);                                       \
         (rest) -= RTNH_ALIGN((hop)->rtnh_len), (hop) = RTNH_NEXT(hop))

/* Linux 5.13 brought these. */
#ifndef NHA_RES_GROUP_MAX
enum { NHA_RES_GROUP = 12, NHA_RES_GROUP_UNBALANCED_TIMER = 3 };
#endif

/* The numbers of linux/rtnetlink.h, and those from 190 on, which FRRouting has taken. */
static const struct protocol {
    uint8_t first, last;
    enum object_origin origin;
    const char *name;
} protocols[] = {
    { 2, 2, FROM_KERNEL, "kernel" },       { 4, 4, FROM_ADMINISTRATOR, "static" },
    { 8, 8, FROM_DAEMON, "gated" },        { 9, 9, FROM_ADVERTISEMENT, "ra" },
    { 10, 10, FROM_DAEMON, "mrt" },        { 11, 11, FROM_DAEMON, "zebra" },
    { 12, 12, FROM_DAEMON, "bird" },       { 13, 13, FROM_DAEMON, "dnrouted" },
    { 14, 14, FROM_DAEMON, "xorp" },       { 15, 15, FROM_DAEMON, "ntk" },
    { 16, 16, FROM_LEASE, "dhcp" },        { 17, 17, FROM_DAEMON, "mrouted" },
    { 18, 18, FROM_DAEMON, "keepalived" }, { 42, 42, FROM_DAEMON, "babel" },
    { 84, 84, FROM_DAEMON, "ovn" },        { 99, 99, FROM_DAEMON, "openr" },
    { 186, 186, FROM_DAEMON, "bgp" },      { 187, 187, FROM_DAEMON, "isis" },
    { 188, 188, FROM_DAEMON, "ospf" },     { 189, 189, FROM_DAEMON, "rip" },
    { 190, 198, FROM_DAEMON, "frr" },
};

static bool is_nexthop(const struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWNEXTHOP;
}

static int header_size(const struct nlmsghdr *message)
{
    return is_nexthop(message) ? sizeof(struct nhmsg) : sizeof(struct rtmsg);
}

static struct nlattr *find(struct nlmsghdr *message, int type)
{
    return nlmsg_find_attr(message, header_size(message), type);
}

static const struct protocol *protocol_numbered(uint8_t number)
{
    static const struct protocol other = { .origin = FROM_ADMINISTRATOR };

    for (size_t i = 0; i < COUNT_OF(protocols) && protocols[i].first <= number; i++) {
        if (number <= protocols[i].last)
            return &protocols[i];
    }
    return &other;
}

static const struct protocol *protocol_of(struct nlmsghdr *message)
{
    return protocol_numbered(is_nexthop(message)
                                 ? ((struct nhmsg *)nlmsg_data(message))->nh_protocol
                                 : ((struct rtmsg *)nlmsg_data(message))->rtm_protocol);
}

enum object_origin route_protocol_origin(uint8_t number)
{
    return protocol_numbered(number)->origin;
}

/* Any program may use the kernel's protocol, as ifupdown2 does. The kernel itself sets no gateway.
 */
enum object_origin route_origin(struct nlmsghdr *message)
{
    enum object_origin origin = protocol_of(message)->origin;

    if (origin == FROM_KERNEL && (is_nexthop(message) || route_stage(message) != STAGE_ON_LINK))
        return FROM_ADMINISTRATOR;
    return origin;
}

/* A route over a nexthop object also spells out that object's hops, which are not its own. */
static bool is_own_attribute(const struct nlmsghdr *message, int type, bool has_nexthop)
{
    if (is_nexthop(message))
        return type <= NHA_ENCAP;
    if (type == RTA_OIF || type == RTA_GATEWAY || type == RTA_VIA || type == RTA_MULTIPATH ||
        type == RTA_ENCAP || type == RTA_ENCAP_TYPE || type == RTA_FLOW)
        return !has_nexthop;
    return type != RTA_CACHEINFO && type != RTA_EXPIRES && type != RTA_PAD;
}

/* A hop's other flags say whether its link is up. */
static uint64_t hash_attribute(uint64_t hash, const struct nlattr *attribute, bool has_hops)
{
    int rest;

    if (!has_hops)
        return hash_bytes(hash, attribute, attribute->nla_len);
    HOP_FOREACH(hop, attribute, rest) {
        struct rtnexthop header = *hop;

        header.rtnh_flags &= RTNH_F_ONLINK;
        hash = hash_bytes(hash, &header, sizeof header);
        hash = hash_bytes(hash, hop + 1, hop->rtnh_len - sizeof header);
    }
    return hash;
}

static bool identify_nexthop(struct nlmsghdr *message, struct object_id *id)
{
    struct nlattr *attribute;
    int rest;

    *id = (struct object_id){ HASH_START, HASH_START, 0 };
    nlmsg_for_each_attr(attribute, message, sizeof(struct nhmsg), rest) {
        uint64_t *hash = nla_type(attribute) == NHA_ID ? &id->key : &id->value;

        if (is_own_attribute(message, nla_type(attribute), false))
            *hash = hash_attribute(*hash, attribute, false);
    }
    return true;
}

static bool has_gateway(struct nlmsghdr *message)
{
    return find(message, RTA_GATEWAY) || find(message, RTA_VIA) || find(message, RTA_MULTIPATH);
}

/*
 * Any two IPv4 routes can stand side by side. IPv6 joins those over a gateway that share a
 * destination into one, and keeps a route whose source address goes, so its routes can change.
 */
static uint64_t key_of(struct nlmsghdr *message, const struct object_id *id)
{
    const struct rtmsg *header = nlmsg_data(message);
    const struct nlattr *path = find(message, RTA_NH_ID);

    if (header->rtm_family == AF_INET || route_origin(message) == FROM_ADVERTISEMENT)
        return hash_bytes(id->destination, &id->value, sizeof id->value);
    if (!path && !has_gateway(message))
        path = find(message, RTA_OIF);
    return path ? hash_attribute(id->destination, path, false) : id->destination;
}

/* The kernel keeps these for each link and address, and they say nothing that those do not. */
static bool is_housekeeping(struct nlmsghdr *message)
{
    static const struct ip_address link_local = { { IPV6, { 0xfe, 0x80 } }, .prefix_length = 64 };
    const struct rtmsg *header = nlmsg_data(message);
    struct ip destination;

    if (route_origin(message) != FROM_KERNEL)
        return false;
    route_address(message, RTA_DST, &destination);
    return (header->rtm_type >= RTN_LOCAL && header->rtm_type <= RTN_MULTICAST) ||
           (header->rtm_table == RT_TABLE_LOCAL && destination.octets[0] == 0xff) ||
           ip_subnet_holds(&link_local, &destination);
}

bool route_identify(struct nlmsghdr *message, struct object_id *id)
{
    const struct rtmsg *header = nlmsg_data(message);
    struct nlattr *attribute;
    bool has_nexthop;
    int rest;

    if (!nlmsg_valid_hdr(message, header_size(message)))
        return false;
    if (is_nexthop(message))
        return identify_nexthop(message, id);
    if ((header->rtm_flags & RTM_F_CLONED) || is_housekeeping(message))
        return false;
    has_nexthop = find(message, RTA_NH_ID);
    id->destination = hash_bytes(HASH_START, header, offsetof(struct rtmsg, rtm_protocol));
    id->value = hash_bytes(HASH_START, header, offsetof(struct rtmsg, rtm_flags));
    nlmsg_for_each_attr(attribute, message, sizeof *header, rest) {
        int type = nla_type(attribute);
        uint64_t *hash =
            type == RTA_DST || type == RTA_SRC || type == RTA_TABLE || type == RTA_PRIORITY
                ? &id->destination
                : &id->value;

        if (is_own_attribute(message, type, has_nexthop))
            *hash = hash_attribute(*hash, attribute, type == RTA_MULTIPATH);
    }
    id->key = key_of(message, id);
    return true;
}

enum object_stage route_stage(struct nlmsghdr *message)
{
    if (!is_nexthop(message))
        return has_gateway(message) || find(message, RTA_NH_ID) ? STAGE_GATEWAY_ROUTE
                                                                : STAGE_ON_LINK;
    if (find(message, NHA_GROUP))
        return STAGE_NEXTHOP_GROUP;
    return find(message, NHA_GATEWAY) ? STAGE_GATEWAY_NEXTHOP : STAGE_ON_LINK;
}

size_t route_links(struct nlmsghdr *message, int32_t *places[OBJECT_MAX_LINKS])
{
    struct nlattr *link = find(message, is_nexthop(message) ? NHA_OIF : RTA_OIF);
    struct nlattr *multipath = is_nexthop(message) ? NULL : find(message, RTA_MULTIPATH);
    size_t count = 0;
    int rest;

    if (link && nla_len(link) == sizeof(int32_t))
        places[count++] = nla_data(link);
    if (!multipath)
        return count;
    HOP_FOREACH(hop, multipath, rest) {
        if (count < OBJECT_MAX_LINKS)
            places[count++] = &hop->rtnh_ifindex;
    }
    return count;
}

static struct route_hop read_hop(int family, int index, unsigned flags,
                                 const struct nlattr *gateway)
{
    struct route_hop hop = { index, .onlink = flags & RTNH_F_ONLINK };

    hop.gateway.family = family == AF_INET6 ? IPV6 : IPV4;
    get_bytes(gateway, hop.gateway.octets, ip_size(&hop.gateway));
    return hop;
}

size_t route_hops(struct nlmsghdr *message, struct route_hop hops[OBJECT_MAX_LINKS])
{
    const struct rtmsg *header = nlmsg_data(message);
    struct nlattr *multipath = find(message, RTA_MULTIPATH);
    size_t count = 0;
    int rest;

    if (!multipath) {
        hops[0] = read_hop(header->rtm_family, (int)get_u32(find(message, RTA_OIF)),
                           header->rtm_flags, find(message, RTA_GATEWAY));
        return hops[0].index != 0;
    }
    HOP_FOREACH(hop, multipath, rest) {
        if (count < OBJECT_MAX_LINKS)
            hops[count++] = read_hop(
                header->rtm_family, hop->rtnh_ifindex, hop->rtnh_flags,
                nla_find((void *)(hop + 1), hop->rtnh_len - (int)sizeof *hop, RTA_GATEWAY));
    }
    return count;
}

uint32_t route_lifetime(struct nlmsghdr *message)
{
    struct rta_cacheinfo cache;

    get_bytes(find(message, RTA_CACHEINFO), &cache, sizeof cache);
    return cache.rta_expires > 0 ? (uint32_t)(cache.rta_expires / sysconf(_SC_CLK_TCK)) + 1 : 0;
}

static bool is_usable(struct object_options options, int index)
{
    const struct link_info *link = options.lookup ? options.lookup(options.context, index) : NULL;

    return !options.lookup || (link && link->admin_up);
}

static void put_hops(struct nl_msg *request, const struct nlattr *multipath,
                     struct object_options options)
{
    struct buf hops = { 0 };
    int rest;

    HOP_FOREACH(hop, multipath, rest) {
        struct rtnexthop header = *hop;

        if (!is_usable(options, hop->rtnh_ifindex))
            continue;
        header.rtnh_flags &= RTNH_F_ONLINK;
        buf_add(&hops, &header, sizeof header);
        buf_add(&hops, hop + 1, RTNH_ALIGN(hop->rtnh_len) - sizeof header);
    }
    nla_put(request, RTA_MULTIPATH, (int)hops.length, buf_text(&hops));
    buf_free(&hops);
}

/* The kernel lists a resilient group's state after its settings, and takes only the settings. */
static void put_resilience(struct nl_msg *request, const struct nlattr *group)
{
    struct nlattr *nest = nest_start(request, NHA_RES_GROUP);
    struct nlattr *attribute;
    int rest;

    nla_for_each_nested(attribute, group, rest) {
        if (nla_type(attribute) && nla_type(attribute) <= NHA_RES_GROUP_UNBALANCED_TIMER)
            nla_put(request, nla_type(attribute), nla_len(attribute), nla_data(attribute));
    }
    nla_nest_end(request, nest);
}

static struct nl_msg *begin_request(struct nlmsghdr *message, struct object_options options)
{
    int flags = NLM_F_CREATE | NLM_F_ACK | (options.replaces ? NLM_F_REPLACE : 0);
    /* A route may have more hops than libnl's usual page holds. */
    struct nl_msg *request = allocated(nlmsg_alloc_size(message->nlmsg_len + 64));
    void *header;

    if (!options.replaces && !options.first && !is_nexthop(message))
        flags |= NLM_F_APPEND;
    header = nlmsg_data(nlmsg_put(request, NL_AUTO_PORT, NL_AUTO_SEQ, message->nlmsg_type,
                                  header_size(message), flags));
    memcpy(header, nlmsg_data(message), (size_t)header_size(message));
    if (is_nexthop(message)) {
        ((struct nhmsg *)header)->nh_scope = 0;
        ((struct nhmsg *)header)->nh_flags &= RTNH_F_ONLINK;
    } else {
        ((struct rtmsg *)header)->rtm_flags &= find(message, RTA_NH_ID) ? 0 : RTNH_F_ONLINK;
    }
    return request;
}

struct nl_msg *route_request(struct nlmsghdr *message, struct object_options options)
{
    struct nl_msg *request = begin_request(message, options);
    bool has_nexthop = !is_nexthop(message) && find(message, RTA_NH_ID);
    uint32_t lifetime = is_nexthop(message) ? 0 : route_lifetime(message);
    struct nlattr *attribute;
    int rest;

    nlmsg_for_each_attr(attribute, message, header_size(message), rest) {
        if (!is_own_attribute(message, nla_type(attribute), has_nexthop))
            continue;
        if (!is_nexthop(message) && nla_type(attribute) == RTA_MULTIPATH)
            put_hops(request, attribute, options);
        else
            nla_put(request, attribute->nla_type, nla_len(attribute), nla_data(attribute));
    }
    if (is_nexthop(message) && find(message, NHA_RES_GROUP))
        put_resilience(request, find(message, NHA_RES_GROUP));
    if (lifetime)
        nla_put_u32(request, RTA_EXPIRES, lifetime > options.age ? lifetime - options.age : 1);
    return request;
}

bool route_address(struct nlmsghdr *message, int type, struct ip *ip)
{
    const struct nlattr *attribute = find(message, type);

    *ip = (struct ip){ .family = *(uint8_t *)nlmsg_data(message) == AF_INET6 ? IPV6 : IPV4 };
    get_bytes(attribute, ip->octets, ip_size(ip));
    return attribute;
}

void route_name(struct nlmsghdr *message, char name[ROUTE_NAME_SIZE])
{
    const struct rtmsg *header = nlmsg_data(message);
    char text[IP_TEXT_SIZE];
    struct ip destination;

    route_address(message, RTA_DST, &destination);
    if (header->rtm_dst_len)
        snprintf(name, ROUTE_NAME_SIZE, "%s/%u", ip_format(&destination, text),
                 header->rtm_dst_len);
    else
        snprintf(name, ROUTE_NAME_SIZE, "default");
}

static void add_number(struct buf *out, const char *word, uint32_t number, uint32_t usual)
{
    if (number != usual)
        buf_printf(out, " %s %u", word, number);
}

void route_describe(struct nlmsghdr *message, struct buf *out)
{
    char text[ROUTE_NAME_SIZE];
    struct ip ip;

    if (is_nexthop(message)) {
        buf_printf(out, "the nexthop %u", get_u32(find(message, NHA_ID)));
    } else {
        route_name(message, text);
        buf_printf(out, "the route %s", text);
        add_number(out, "table", get_u32(find(message, RTA_TABLE)), RT_TABLE_MAIN);
        add_number(out, "metric", get_u32(find(message, RTA_PRIORITY)), 0);
        add_number(out, "nhid", get_u32(find(message, RTA_NH_ID)), 0);
        if (route_address(message, RTA_PREFSRC, &ip))
            buf_printf(out, " src %s", ip_format(&ip, text));
    }
    if (protocol_of(message)->name)
        buf_printf(out, " proto %s", protocol_of(message)->name);
    if (route_address(message, is_nexthop(message) ? NHA_GATEWAY : RTA_GATEWAY, &ip))
        buf_printf(out, " via %s", ip_format(&ip, text));
}
