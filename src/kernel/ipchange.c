/* Adds and removes addresses and neighbours. */
#include <errno.h>
#include <linux/ip.h>
#include <netlink/route/addr.h>
#include <netlink/route/neighbour.h>
#include <stdio.h>

#include "kernel/private.h"
#include "util/alloc.h"

#define ACTION_SIZE (IP_TEXT_SIZE + 40)

static int family_of(const struct ip *ip)
{
    return ip->family == IPV6 ? AF_INET6 : AF_INET;
}

static struct nl_addr *to_libnl(const struct ip *ip)
{
    return allocated(nl_addr_build(family_of(ip), ip->octets, ip_size(ip)));
}

/* `what` is as "add the address", and `relation` as "to". */
static bool send_change(struct kernel *kernel, struct nl_msg *request, const char *what,
                        const struct ip *ip, const char *relation, const struct link_info *link,
                        struct error *error)
{
    char action[ACTION_SIZE];
    char text[IP_TEXT_SIZE];

    snprintf(action, sizeof action, "%s %s %s", what, ip_format(ip, text), relation);
    return link_send(kernel, allocated(request), action, link->name, error);
}

static struct rtnl_addr *address_object(const struct link_info *link,
                                        const struct ip_address *address)
{
    struct rtnl_addr *object = allocated(rtnl_addr_alloc());
    struct nl_addr *local = to_libnl(&address->ip);

    nl_addr_set_prefixlen(local, address->prefix_length);
    rtnl_addr_set_ifindex(object, link->index);
    rtnl_addr_set_local(object, local);
    nl_addr_put(local);
    return object;
}

static void set_broadcast(struct rtnl_addr *object, const struct ip_address *address)
{
    struct ip ip = ip_netmask_of(address->prefix_length);
    struct nl_addr *broadcast;

    for (size_t i = 0; i < ip_size(&ip); i++)
        ip.octets[i] = (uint8_t)(address->ip.octets[i] | ~ip.octets[i]);
    broadcast = to_libnl(&ip);
    rtnl_addr_set_broadcast(object, broadcast);
    nl_addr_put(broadcast);
}

bool kernel_add_address(struct kernel *kernel, const struct link_info *link,
                        const struct ip_address *address, bool deprecated, struct error *error)
{
    struct rtnl_addr *object = address_object(link, address);
    struct nl_msg *request = NULL;

    if (address->ip.family == IPV4 && link->broadcast.length && address->prefix_length < 31)
        set_broadcast(object, address);
    if (deprecated) {
        rtnl_addr_set_valid_lifetime(object, UINT32_MAX);
        rtnl_addr_set_preferred_lifetime(object, 0);
    }
    rtnl_addr_build_add_request(object, NLM_F_EXCL, &request);
    rtnl_addr_put(object);
    return send_change(kernel, request, "add the address", &address->ip, "to", link, error);
}

/* A crash here leaves promotion on, which loses nothing. */
bool kernel_remove_address(struct kernel *kernel, const struct link_info *link,
                           const struct found_address *found, bool promote, struct error *error)
{
    const struct ip_address *address = &found->address;
    struct nl_msg *request = NULL;
    struct rtnl_addr *object;
    struct error ignored;
    bool ok;

    if (promote && !link_set_ipv4(kernel, link, IPV4_DEVCONF_PROMOTE_SECONDARIES, true, error))
        return false;
    object = address_object(link, address);
    if (found->has_peer) {
        struct nl_addr *peer = to_libnl(&found->peer);

        nl_addr_set_prefixlen(peer, address->prefix_length);
        rtnl_addr_set_peer(object, peer);
        nl_addr_put(peer);
    }
    rtnl_addr_build_delete_request(object, 0, &request);
    rtnl_addr_put(object);
    ok = send_change(kernel, request, "remove the address", &address->ip, "from", link, error) ||
         error->code == EADDRNOTAVAIL;
    if (promote)
        link_set_ipv4(kernel, link, IPV4_DEVCONF_PROMOTE_SECONDARIES, false, &ignored);
    return ok;
}

static struct rtnl_neigh *neighbour_object(const struct link_info *link, const struct ip *ip)
{
    struct rtnl_neigh *object = allocated(rtnl_neigh_alloc());
    struct nl_addr *address = to_libnl(ip);

    rtnl_neigh_set_ifindex(object, link->index);
    rtnl_neigh_set_dst(object, address);
    nl_addr_put(address);
    return object;
}

bool kernel_set_neighbour(struct kernel *kernel, const struct link_info *link,
                          const struct ip_neighbour *neighbour, struct error *error)
{
    const struct hwaddr *hwaddr = &neighbour->link_layer;
    struct nl_addr *link_layer = allocated(nl_addr_build(AF_LLC, hwaddr->octets, hwaddr->length));
    struct rtnl_neigh *object = neighbour_object(link, &neighbour->ip);
    struct nl_msg *request = NULL;

    rtnl_neigh_set_lladdr(object, link_layer);
    rtnl_neigh_set_state(object, NUD_PERMANENT);
    rtnl_neigh_build_add_request(object, NLM_F_CREATE | NLM_F_REPLACE, &request);
    rtnl_neigh_put(object);
    nl_addr_put(link_layer);
    return send_change(kernel, request, "set the neighbour", &neighbour->ip, "on", link, error);
}

bool kernel_remove_neighbour(struct kernel *kernel, const struct link_info *link,
                             const struct ip *ip, struct error *error)
{
    struct rtnl_neigh *object = neighbour_object(link, ip);
    struct nl_msg *request = NULL;

    rtnl_neigh_build_delete_request(object, 0, &request);
    rtnl_neigh_put(object);
    return send_change(kernel, request, "remove the neighbour", ip, "from", link, error) ||
           error->code == ENOENT || error->code == ENODEV;
}
