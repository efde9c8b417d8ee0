/* Reads addresses, neighbours and IP settings when someone asks. No event of theirs is kept. */
#include <errno.h>
#include <linux/if_addr.h>
#include <netlink/route/addr.h>
#include <netlink/route/neighbour.h>
#include <string.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "util/alloc.h"

#define ATTEMPTS 20

/* The kernel goes through all neighbours to list one link's, so for more links one list is cheaper.
 */
#define FEW_LINKS 8

int ip_dump(struct nl_sock *socket, int type, int family, int index, netlink_handler *handler,
            void *context)
{
    struct ifaddrmsg address = { .ifa_family = (uint8_t)family, .ifa_index = (uint32_t)index };
    struct ndmsg neighbour = { .ndm_family = (uint8_t)family };
    struct rtmsg route = { .rtm_family = (uint8_t)family };
    struct nl_msg *request;

    /* libnl-route's caches cannot ask the kernel for one link alone. */
    if (type == RTM_GETADDR)
        request = netlink_request(type, NLM_F_DUMP, &address, sizeof address);
    else if (type == RTM_GETNEIGH)
        request = netlink_request(type, NLM_F_DUMP, &neighbour, sizeof neighbour);
    else
        request = netlink_request(type, NLM_F_DUMP, &route, sizeof route);
    if (index && type == RTM_GETNEIGH)
        nla_put_u32(request, NDA_IFINDEX, (uint32_t)index);
    return netlink_call(socket, request, handler, context, NULL);
}

bool ip_from_libnl(const struct nl_addr *address, struct ip *ip)
{
    int family = address ? nl_addr_get_family(address) : AF_UNSPEC;

    *ip = (struct ip){ .family = family == AF_INET6 ? IPV6 : IPV4 };
    if ((family != AF_INET && family != AF_INET6) || nl_addr_get_len(address) != ip_size(ip))
        return false;
    memcpy(ip->octets, nl_addr_get_binary_addr(address), ip_size(ip));
    return true;
}

/* The kernel does not record who set an address, so this goes by its lifetime and its form. */
static const char *origin_of(const struct ip_address *address, unsigned flags)
{
    const uint8_t *octets = address->ip.octets;
    bool permanent = flags & IFA_F_PERMANENT;
    bool link_local = octets[0] == 0xfe && (octets[1] & 0xc0) == 0x80;

    if (address->ip.family == IPV4)
        return octets[0] == 169 && octets[1] == 254 ? "random" : permanent ? "static" : "dhcp";
    if (flags & (IFA_F_TEMPORARY | IFA_F_STABLE_PRIVACY))
        return "random";
    if (octets[11] == 0xff && octets[12] == 0xfe && (link_local || !permanent))
        return "link-layer";
    return permanent ? "static" : address->prefix_length == 128 ? "dhcp" : "random";
}

static const char *status_of(unsigned flags)
{
    return flags & IFA_F_DADFAILED    ? "duplicate"
           : flags & IFA_F_OPTIMISTIC ? "optimistic"
           : flags & IFA_F_TENTATIVE  ? "tentative"
           : flags & IFA_F_DEPRECATED ? "deprecated"
                                      : "preferred";
}

static void read_address(struct nl_object *object, void *context)
{
    struct rtnl_addr *address = (struct rtnl_addr *)object;
    struct found_address *found = context;
    unsigned flags = rtnl_addr_get_flags(address);

    if (!ip_from_libnl(rtnl_addr_get_local(address), &found->address.ip))
        return;
    found->index = rtnl_addr_get_ifindex(address);
    found->address.prefix_length = (uint8_t)rtnl_addr_get_prefixlen(address);
    found->has_peer = ip_from_libnl(rtnl_addr_get_peer(address), &found->peer);
    found->expires = !(flags & IFA_F_PERMANENT);
    found->global = rtnl_addr_get_scope(address) < RT_SCOPE_LINK;
    found->secondary = found->address.ip.family == IPV4 && (flags & IFA_F_SECONDARY);
    found->flags = flags;
    found->origin = origin_of(&found->address, flags);
    found->status = found->address.ip.family == IPV6 ? status_of(flags) : NULL;
}

bool ip_parse_address(struct nlmsghdr *message, struct found_address *found)
{
    struct nl_msg *copy = allocated(nlmsg_convert(message));

    *found = (struct found_address){ 0 };
    nlmsg_set_proto(copy, NETLINK_ROUTE);
    nl_msg_parse(copy, read_address, found);
    nlmsg_free(copy);
    return found->index;
}

static const char *state_name(int state)
{
    return state & NUD_INCOMPLETE  ? "incomplete"
           : state & NUD_REACHABLE ? "reachable"
           : state & NUD_STALE     ? "stale"
           : state & NUD_DELAY     ? "delay"
           : state & NUD_PROBE     ? "probe"
                                   : NULL;
}

/* As with `ip neigh`, the entries that only stand for a multicast or a loopback are left out. */
bool ip_parse_neighbour(struct nlmsghdr *message, struct found_neighbour *found)
{
    struct hwaddr *link_layer = &found->neighbour.link_layer;
    struct rtnl_neigh *neighbour = NULL;
    const struct nl_addr *address;
    unsigned flags;
    int state;
    bool ok;

    if (rtnl_neigh_parse(message, &neighbour) < 0)
        return false;
    state = rtnl_neigh_get_state(neighbour);
    flags = rtnl_neigh_get_flags(neighbour);
    *found = (struct found_neighbour){
        .index = rtnl_neigh_get_ifindex(neighbour),
        .permanent = state & NUD_PERMANENT,
        .is_router = flags & NTF_ROUTER,
        .origin = state & NUD_PERMANENT     ? "static"
                  : flags & NTF_EXT_LEARNED ? "other"
                                            : "dynamic",
        .state = state_name(state),
    };
    address = rtnl_neigh_get_lladdr(neighbour);
    if (address && nl_addr_get_len(address) <= sizeof link_layer->octets) {
        link_layer->length = (uint8_t)nl_addr_get_len(address);
        memcpy(link_layer->octets, nl_addr_get_binary_addr(address), link_layer->length);
    }
    ok = ip_from_libnl(rtnl_neigh_get_dst(neighbour), &found->neighbour.ip) &&
         ((state & ~NUD_NOARP) || (flags & NTF_EXT_LEARNED));
    rtnl_neigh_put(neighbour);
    return ok;
}

static size_t keep_message(struct ip_table *table, const struct nlmsghdr *message)
{
    size_t at = table->messages.length;

    buf_add(&table->messages, message, NLMSG_ALIGN(message->nlmsg_len));
    return at;
}

static void take_item(struct nlmsghdr *message, void *context)
{
    struct ip_table *table = context;
    struct found_neighbour neighbour;
    struct found_address address;
    struct ip_settings settings;

    if (message->nlmsg_type == RTM_NEWADDR && ip_parse_address(message, &address)) {
        address.at = keep_message(table, message);
        *APPEND(table->addresses, table->address_count) = address;
    }
    if (message->nlmsg_type == RTM_NEWNEIGH && ip_parse_neighbour(message, &neighbour)) {
        neighbour.at = neighbour.permanent ? keep_message(table, message) : 0;
        *APPEND(table->neighbours, table->neighbour_count) = neighbour;
    }
    if (message->nlmsg_type == RTM_NEWLINK && parse_ip_settings(message, &settings))
        *APPEND(table->settings, table->settings_count) = settings;
}

static void take_if_permanent(struct nlmsghdr *message, void *context)
{
    const struct ndmsg *header = nlmsg_data(message);

    if (nlmsg_valid_hdr(message, sizeof *header) && (header->ndm_state & NUD_PERMANENT))
        take_item(message, context);
}

static bool check_dump(int result, struct error *error)
{
    return result == 0 || result == -EINTR || result == -ENODEV ||
           error_system(error, -result, "cannot list the kernel's addresses and neighbours");
}

/* If addresses never stop changing, the last attempt is as good as any. */
static bool read_addresses(struct nl_sock *socket, int index, struct ip_table *table,
                           struct error *error)
{
    size_t count = table->address_count;
    int result = -EINTR;

    for (int attempt = 0; result == -EINTR && attempt < ATTEMPTS; attempt++) {
        table->address_count = count;
        result = ip_dump(socket, RTM_GETADDR, AF_UNSPEC, index, take_item, table);
    }
    return check_dump(result, error);
}

static bool read_lists(struct nl_sock *socket, int index, struct ip_table *table,
                       struct error *error)
{
    return read_addresses(socket, index, table, error) &&
           check_dump(ip_dump(socket, RTM_GETNEIGH, AF_UNSPEC, index, take_item, table), error);
}

static void read_settings(struct nl_sock *socket, int index, struct ip_table *table)
{
    netlink_call(socket, link_request(RTM_GETLINK, 0, index), take_item, table, NULL);
}

bool kernel_read_addresses(struct kernel *kernel, int index, struct ip_table *table,
                           struct error *error)
{
    bool ok = read_addresses(kernel->requests, index, table, error);

    if (index)
        read_settings(kernel->requests, index, table);
    ip_table_sort(table);
    return ok;
}

bool kernel_read_neighbours(struct kernel *kernel, struct ip_table *table, struct error *error)
{
    int result = ip_dump(kernel->requests, RTM_GETNEIGH, AF_UNSPEC, 0, take_if_permanent, table);

    ip_table_sort(table);
    return check_dump(result, error);
}

static void read_settings_if_used(struct nl_sock *socket, const struct link *link,
                                  struct ip_table *table)
{
    struct ip_table lists = *table;

    lists.settings_count = 0; /* they are not sorted yet */
    lists = ip_table_of(&lists, link->info.index);
    if (lists.address_count || lists.neighbour_count || (link->config && link->config->ip))
        read_settings(socket, link->info.index, table);
}

bool ip_read_table(const struct store *store, const int *indexes, size_t count,
                   struct ip_table *table, struct error *error)
{
    struct nl_sock *socket = netlink_open(NETLINK_ROUTE, error);
    bool few = indexes && count <= FEW_LINKS;
    bool ok = socket && (few || read_lists(socket, 0, table, error));

    for (size_t i = 0; ok && few && i < count; i++)
        ok = read_lists(socket, indexes[i], table, error);
    ip_table_sort(table);
    for (size_t i = 0; ok && indexes && i < count; i++)
        read_settings_if_used(socket, store_link_at(store, indexes[i]), table);
    for (const struct link *link = rows_from(&store->rows, 0); ok && !indexes && link;
         link = rows_next(link))
        read_settings_if_used(socket, link, table);
    ip_table_sort(table);
    nl_socket_free(socket);
    return ok;
}
