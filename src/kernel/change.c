/* Changes links that exist. */
#include <errno.h>
#include <linux/ip.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netlink/route/link.h>
#include <netlink/route/link/inet.h>

#include "kernel/private.h"
#include "util/alloc.h"

bool link_send(struct kernel *kernel, struct nl_msg *request, const char *action, const char *name,
               struct error *error)
{
    char reason[NETLINK_REASON_SIZE];
    int code;

    nlmsg_hdr(request)->nlmsg_flags |= NLM_F_ACK;
    code = -netlink_call(kernel->requests, request, NULL, NULL, reason);
    if (!code)
        return true;
    if (code == EPERM && !reason[0])
        error_format_system(error, code, "cannot %s %s without CAP_NET_ADMIN", action, name);
    else if (reason[0])
        error_format_system(error, code, "cannot %s %s (%s)", action, name, reason);
    else
        error_format_system(error, code, "cannot %s %s", action, name);
    return error_about(error, name, NULL);
}

struct rtnl_link *link_object(int index)
{
    struct rtnl_link *link = allocated(rtnl_link_alloc());

    rtnl_link_set_ifindex(link, index);
    return link;
}

bool link_change(struct kernel *kernel, struct rtnl_link *changes, const char *action,
                 const char *name, struct error *error)
{
    struct nl_msg *request = NULL;

    rtnl_link_build_change_request(changes, changes, 0, &request);
    rtnl_link_put(changes);
    return link_send(kernel, allocated(request), action, name, error);
}

bool kernel_set_admin(struct kernel *kernel, const struct link_info *link, bool up,
                      struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    (up ? rtnl_link_set_flags : rtnl_link_unset_flags)(changes, IFF_UP);
    return link_change(kernel, changes, up ? "bring up" : "take down", link->name, error);
}

bool kernel_set_master(struct kernel *kernel, const struct link_info *link, int master,
                       struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    rtnl_link_set_master(changes, master);
    return link_change(kernel, changes, master ? "attach" : "release", link->name, error);
}

bool kernel_set_mtu(struct kernel *kernel, const struct link_info *link, uint32_t mtu,
                    struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    rtnl_link_set_mtu(changes, mtu);
    return link_change(kernel, changes, "set the MTU of", link->name, error);
}

void link_object_set_address(struct rtnl_link *object, const struct hwaddr *hwaddr)
{
    struct nl_addr *address = allocated(nl_addr_build(AF_LLC, hwaddr->octets, hwaddr->length));

    rtnl_link_set_addr(object, address);
    nl_addr_put(address);
}

bool kernel_set_address(struct kernel *kernel, const struct link_info *link,
                        const struct hwaddr *address, struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    link_object_set_address(changes, address);
    return link_change(kernel, changes, "set the MAC address of", link->name, error);
}

bool link_set_ipv4(struct kernel *kernel, const struct link_info *link, unsigned setting,
                   uint32_t value, struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    rtnl_link_inet_set_conf(changes, setting, value);
    return link_change(kernel, changes, "change an IPv4 setting of", link->name, error);
}

bool kernel_set_forwarding(struct kernel *kernel, const struct link_info *link, bool on,
                           struct error *error)
{
    return link_set_ipv4(kernel, link, IPV4_DEVCONF_FORWARDING, on, error);
}
