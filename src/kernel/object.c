#include "kernel/object.h"

#include <errno.h>
#include <linux/if_addr.h>
#include <linux/neighbour.h>
#include <linux/nexthop.h>

#include "kernel/private.h"
#include "kernel/route.h"
#include "util/attribute.h"
#include "util/text.h"

#define FOREVER UINT32_MAX

/* Linux 5.16 brought these. */
#ifndef NTF_EXT_MANAGED
enum { NDA_FLAGS_EXT = 15, NTF_EXT_MANAGED = 1 };
#endif

static bool is_address(const struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWADDR;
}

static bool is_neighbour(const struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWNEIGH;
}

static bool is_routing(const struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWROUTE || message->nlmsg_type == RTM_NEWNEXTHOP;
}

bool object_address(struct nlmsghdr *message, struct found_address *found)
{
    return is_address(message) && ip_parse_address(message, found);
}

static struct nlattr *of_neighbour(struct nlmsghdr *message, int type)
{
    return nlmsg_find_attr(message, sizeof(struct ndmsg), type);
}

/* The kernel learns all others again by itself. */
static bool was_set(struct nlmsghdr *neighbour)
{
    const struct ndmsg *header = nlmsg_data(neighbour);

    return (header->ndm_state & NUD_PERMANENT) ||
           (header->ndm_flags & (NTF_PROXY | NTF_EXT_LEARNED)) ||
           (get_u32(of_neighbour(neighbour, NDA_FLAGS_EXT)) & NTF_EXT_MANAGED);
}

bool object_neighbour(struct nlmsghdr *message, struct ip *ip)
{
    const struct ndmsg *header = nlmsg_data(message);

    if (!is_neighbour(message) || !nlmsg_valid_hdr(message, sizeof *header) ||
        (header->ndm_family != AF_INET && header->ndm_family != AF_INET6) || !was_set(message))
        return false;
    *ip = (struct ip){ .family = header->ndm_family == AF_INET6 ? IPV6 : IPV4 };
    get_bytes(of_neighbour(message, NDA_DST), ip->octets, ip_size(ip));
    return true;
}

bool object_source(struct nlmsghdr *message, struct ip *ip)
{
    return message->nlmsg_type == RTM_NEWROUTE && route_address(message, RTA_PREFSRC, ip);
}

static bool is_proxy(struct nlmsghdr *message)
{
    return ((const struct ndmsg *)nlmsg_data(message))->ndm_flags & NTF_PROXY;
}

uint64_t object_key(int index, const struct ip *ip, int prefix_length)
{
    uint8_t bytes[2 * sizeof(int) + sizeof *ip];

    memcpy(bytes, &index, sizeof index);
    memcpy(bytes + sizeof index, &prefix_length, sizeof prefix_length);
    memcpy(bytes + 2 * sizeof(int), ip, sizeof *ip);
    return hash_bytes(HASH_START, bytes, sizeof bytes);
}

bool object_identify(struct nlmsghdr *message, struct object_id *id)
{
    struct found_address found;
    const struct ndmsg *neighbour = nlmsg_data(message);
    struct hwaddr link_layer;
    struct ip ip;

    *id = (struct object_id){ 0 };
    if (is_routing(message))
        return route_identify(message, id);
    if (object_address(message, &found)) {
        id->key = object_key(found.index, &found.address.ip, found.address.prefix_length);
        id->value = found.secondary;
        return object_origin(message) != FROM_KERNEL;
    }
    if (!object_neighbour(message, &ip))
        return false;
    get_bytes(of_neighbour(message, NDA_LLADDR), link_layer.octets, sizeof link_layer.octets);
    id->key = object_key(neighbour->ndm_ifindex, &ip, is_proxy(message) ? -2 : -1);
    if (neighbour->ndm_state & NUD_PERMANENT)
        id->value = hash_bytes(HASH_START, link_layer.octets, sizeof link_layer.octets);
    return true;
}

/* An IPv4 subnet's route has the address as its source. */
static uint64_t subnet_key(int index, struct ip subnet, unsigned length, const struct ip *address)
{
    for (unsigned bit = length; bit < 8 * sizeof subnet.octets; bit++)
        subnet.octets[bit / 8] &= (uint8_t) ~(0x80U >> bit % 8);
    return hash_bytes(object_key(index, &subnet, (int)length), address,
                      subnet.family == IPV4 ? sizeof *address : 0);
}

uint64_t object_subnet(struct nlmsghdr *message)
{
    struct route_hop hops[OBJECT_MAX_LINKS];
    struct found_address found;
    struct ip destination;
    struct ip source;

    if (object_address(message, &found) && !found.secondary)
        return subnet_key(found.index, found.has_peer ? found.peer : found.address.ip,
                          found.address.prefix_length, &found.address.ip);
    if (!is_routing(message) || route_origin(message) != FROM_KERNEL || !route_hops(message, hops))
        return 0;
    route_address(message, RTA_DST, &destination);
    route_address(message, RTA_PREFSRC, &source);
    return subnet_key(hops->index, destination, ((struct rtmsg *)nlmsg_data(message))->rtm_dst_len,
                      &source);
}

bool object_is_default_route(struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWROUTE &&
           !((struct rtmsg *)nlmsg_data(message))->rtm_dst_len;
}

enum object_origin object_origin(struct nlmsghdr *message)
{
    struct found_address found;

    if (is_routing(message))
        return route_origin(message) == FROM_KERNEL && route_lifetime(message)
                   ? FROM_ADVERTISEMENT
                   : route_origin(message);
    if (!object_address(message, &found))
        return route_protocol_origin(get_u8(of_neighbour(message, NDA_PROTOCOL)));
    if (found.expires)
        return found.flags & (IFA_F_MANAGETEMPADDR | IFA_F_TEMPORARY) && found.status
                   ? FROM_ADVERTISEMENT
                   : FROM_LEASE;
    /* The kernel makes a link-local address from the MAC address, or at random. */
    return found.status && !found.global && !text_equal(found.origin, "static")
               ? FROM_KERNEL
               : FROM_ADMINISTRATOR;
}

enum object_stage object_stage(struct nlmsghdr *message)
{
    if (is_routing(message))
        return route_stage(message);
    if (!is_address(message))
        return STAGE_ON_LINK;
    return ((struct ifaddrmsg *)nlmsg_data(message))->ifa_family == AF_INET6 ? STAGE_IPV6_ADDRESS
                                                                             : STAGE_IPV4_ADDRESS;
}

bool object_uses_nexthop(struct nlmsghdr *message, struct keys *ids)
{
    const struct nlattr *group;
    const struct nexthop_grp *members;
    bool uses = false;

    if (message->nlmsg_type == RTM_NEWROUTE)
        return keys_have(ids, get_u32(nlmsg_find_attr(message, sizeof(struct rtmsg), RTA_NH_ID)));
    if (object_stage(message) != STAGE_NEXTHOP_GROUP)
        return false;
    group = nlmsg_find_attr(message, sizeof(struct nhmsg), NHA_GROUP);
    members = nla_data(group);
    for (size_t i = 0; i < (size_t)nla_len(group) / sizeof *members; i++)
        uses |= keys_have(ids, members[i].id);
    return uses;
}

uint32_t object_nexthop_id(struct nlmsghdr *message)
{
    return message->nlmsg_type == RTM_NEWNEXTHOP
               ? get_u32(nlmsg_find_attr(message, sizeof(struct nhmsg), NHA_ID))
               : 0;
}

size_t object_links(struct nlmsghdr *message, int32_t *places[OBJECT_MAX_LINKS])
{
    if (is_routing(message))
        return route_links(message, places);
    places[0] = is_address(message)
                    ? (int32_t *)&((struct ifaddrmsg *)nlmsg_data(message))->ifa_index
                    : &((struct ndmsg *)nlmsg_data(message))->ndm_ifindex;
    return *places[0] != 0;
}

void object_describe(struct nlmsghdr *message, link_lookup_fn *lookup, const void *context,
                     struct buf *out)
{
    int32_t *places[OBJECT_MAX_LINKS];
    size_t count = object_links(message, places);
    struct found_address found;
    char text[IP_TEXT_SIZE];
    struct ip ip;

    if (object_address(message, &found))
        buf_printf(out, "the address %s/%u", ip_format(&found.address.ip, text),
                   found.address.prefix_length);
    else if (object_neighbour(message, &ip))
        buf_printf(out, "the %sneighbour %s", is_proxy(message) ? "proxy " : "",
                   ip_format(&ip, text));
    else
        route_describe(message, out);
    for (size_t i = 0; i < count; i++) {
        const struct link_info *link = lookup(context, *places[i]);

        if (link)
            buf_printf(out, "%s%s", i ? " and " : " on ", link->name);
    }
}

static struct ifa_cacheinfo *lifetimes_of(struct nlmsghdr *message)
{
    struct nlattr *times = nlmsg_find_attr(message, sizeof(struct ifaddrmsg), IFA_CACHEINFO);

    return times && nla_len(times) >= (int)sizeof(struct ifa_cacheinfo) ? nla_data(times) : NULL;
}

bool object_has_expired(struct nlmsghdr *message, uint32_t age)
{
    uint32_t lifetime = 0;

    if (is_address(message) && lifetimes_of(message))
        lifetime = lifetimes_of(message)->ifa_valid;
    else if (message->nlmsg_type == RTM_NEWROUTE)
        lifetime = route_lifetime(message);
    return lifetime && lifetime <= age;
}

static void shorten(uint32_t *lifetime, struct object_options options, uint32_t least)
{
    if (options.forever)
        *lifetime = FOREVER;
    else if (*lifetime != FOREVER)
        *lifetime = *lifetime > options.age ? *lifetime - options.age : least;
}

static void amend_address(struct nlmsghdr *request, struct object_options options)
{
    struct nlattr *flags = nlmsg_find_attr(request, sizeof(struct ifaddrmsg), IFA_FLAGS);
    struct ifa_cacheinfo *times = lifetimes_of(request);

    if (flags && options.skip_dad)
        *(uint32_t *)nla_data(flags) |= IFA_F_NODAD;
    if (times) {
        shorten(&times->ifa_valid, options, 1); /* the kernel takes no 0 */
        shorten(&times->ifa_prefered, options, 0);
    }
}

static struct nl_msg *request_for(struct nlmsghdr *message, struct object_options options)
{
    /* A permanent neighbour takes the place of one that has been learnt since. */
    int flags = options.replaces || is_neighbour(message) ? NLM_F_REPLACE : NLM_F_EXCL;
    struct nl_msg *request;

    if (is_routing(message))
        return route_request(message, options);
    request = netlink_request(message->nlmsg_type, NLM_F_CREATE | NLM_F_ACK | flags,
                              nlmsg_data(message), (size_t)nlmsg_datalen(message));
    if (is_address(message))
        amend_address(nlmsg_hdr(request), options);
    return request;
}

bool kernel_add_object(struct kernel *kernel, struct nlmsghdr *message,
                       struct object_options options, struct error *error)
{
    char reason[NETLINK_REASON_SIZE];
    int code = -netlink_call(kernel->requests, request_for(message, options), NULL, NULL, reason);

    if (!code || code == EEXIST)
        return true;
    error_format(error, ERROR_OPERATION_FAILED, "%s", reason[0] ? reason : strerror(code));
    error->code = code;
    return false;
}
