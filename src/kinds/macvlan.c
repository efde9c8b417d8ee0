/* Macvlans. Ours are in bridge mode, so that those of one parent reach each other. */
#include <netlink/route/link/macvlan.h>

#include "kinds/traits.h"

static struct nl_msg *request_macvlan(struct rtnl_link *link, const struct link_info *info)
{
    rtnl_link_set_type(link, info->kind->driver);
    rtnl_link_macvlan_set_mode(link, MACVLAN_MODE_BRIDGE);
    return creation_of(link);
}

const struct kind_traits macvlan_traits = { .request = request_macvlan };
