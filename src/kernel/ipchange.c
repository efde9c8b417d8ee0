/* Adds and removes addresses and neighbours, and keeps the kernel from taking others' along. */
#include <errno.h>
#include <linux/ip.h>
#include <netlink/route/addr.h>
#include <netlink/route/neighbour.h>
#include <netlink/route/route.h>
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
                        const struct ip_address *address, struct error *error)
{
    struct rtnl_addr *object = address_object(link, address);
    struct nl_msg *request = NULL;

    if (address->ip.family == IPV4 && link->broadcast.length && address->prefix_length < 31)
        set_broadcast(object, address);
    rtnl_addr_build_add_request(object, NLM_F_EXCL, &request);
    rtnl_addr_put(object);
    return send_change(kernel, request, "add the address", &address->ip, "to", link, error);
}

/* A search for a route that depends on an address. */
struct dependence {
    const struct ip *source;  /* or NULL for any route of the dump */
    const struct buf *spared; /* or NULL */
    char found[IP_TEXT_SIZE + 8];
};

static void judge_route(struct nlmsghdr *message, void *context)
{
    const struct rtmsg *header = nlmsg_data(message);
    struct dependence *dependence = context;
    struct rtnl_route *route = NULL;
    struct ip source;

    if (dependence->found[0] || !ip_route_was_added(message) ||
        (dependence->source && !nlmsg_find_attr(message, sizeof *header, RTA_PREFSRC)) ||
        (dependence->spared && saved_has_route(dependence->spared, message)) ||
        rtnl_route_parse(message, &route) < 0)
        return;
    if (!dependence->source || (ip_from_libnl(rtnl_route_get_pref_src(route), &source) &&
                                ip_compare(&source, dependence->source) == 0)) {
        snprintf(dependence->found, sizeof dependence->found, "default");
        if (header->rtm_dst_len)
            nl_addr2str(rtnl_route_get_dst(route), dependence->found, sizeof dependence->found);
    }
    rtnl_route_put(route);
}

static bool refuse_removal(const struct link_info *link, const struct ip *ip, const char *what,
                           const char *which, struct error *error)
{
    char text[IP_TEXT_SIZE];

    error_format(error, ERROR_IN_USE,
                 "removing %s would take the %s %s with it, which is not in the configuration; "
                 "change or remove that first",
                 ip_format(ip, text), what, which);
    return error_about(error, link->name, NULL);
}

/* What else a link has, as it bears on the removal of one address. */
struct company {
    const struct found_address *itself; /* or NULL */
    bool twin;                          /* the same address with another prefix */
    bool last; /* of IPv4, with which the kernel drops all of the link's routes and neighbours */
};

static struct company look_around(const struct ip_table *table, const struct ip_address *address)
{
    struct company company = { .last = address->ip.family == IPV4 };

    for (size_t i = 0; i < table->address_count; i++) {
        const struct ip_address *other = &table->addresses[i].address;
        bool same_ip = ip_compare(other, address) == 0;

        if (same_ip && other->prefix_length == address->prefix_length) {
            company.itself = &table->addresses[i];
        } else if (other->ip.family == IPV4) {
            company.twin |= same_ip;
            company.last = false;
        }
    }
    return company;
}

static bool check_removal(struct kernel *kernel, const struct link_info *link, const struct ip *ip,
                          struct company company, const struct ip_table *table,
                          struct expendable expendable, struct error *error)
{
    struct dependence by_source = { .source = ip };
    struct dependence by_link = { .spared = expendable.saved };
    char text[IP_TEXT_SIZE];

    if (!company.twin)
        ip_dump(kernel->requests, RTM_GETROUTE, family_of(ip), 0, judge_route, &by_source);
    if (company.last)
        ip_dump(kernel->requests, RTM_GETROUTE, AF_INET, link->index, judge_route, &by_link);
    if (by_source.found[0] || by_link.found[0])
        return refuse_removal(link, ip, "route",
                              by_source.found[0] ? by_source.found : by_link.found, error);
    for (size_t i = 0; company.last && !expendable.saved && i < table->neighbour_count; i++) {
        const struct ip *other = &table->neighbours[i].neighbour.ip;

        if (table->neighbours[i].permanent && other->family == IPV4 &&
            !ip_config_neighbour(expendable.ours, other))
            return refuse_removal(link, ip, "neighbour", ip_format(other, text), error);
    }
    return true;
}

/*
 * Unless it may promote one, the kernel deletes the other addresses of an IPv4 subnet with the
 * first. A crash here leaves promotion on, which loses nothing.
 */
static bool delete_address(struct kernel *kernel, const struct link_info *link,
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

bool kernel_remove_address(struct kernel *kernel, const struct link_info *link,
                           const struct ip_address *address, struct expendable expendable,
                           struct error *error)
{
    struct ip_table table = { 0 };
    bool ok = kernel_read_ip(kernel, link->index, &table, error);
    struct company company = look_around(&table, address);
    struct buf neighbours = { 0 };

    if (ok && company.itself && table.settings) {
        if (company.last)
            kernel_save(kernel, link->index, SAVE_NEIGHBOURS, NULL, &neighbours);
        ok = check_removal(kernel, link, &address->ip, company, &table, expendable, error) &&
             delete_address(
                 kernel, link, company.itself,
                 address->ip.family == IPV4 && !company.last && !table.settings->promotes, error);
        kernel_restore(kernel, &neighbours, link->index, link->index);
    }
    buf_free(&neighbours);
    ip_table_clear(&table);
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
