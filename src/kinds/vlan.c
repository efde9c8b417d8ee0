/* 802.1Q VLANs. */
#include <netlink/route/link/vlan.h>

#include "kinds/traits.h"

static void read_vlan(const struct nlattr *data, struct link_info *info)
{
    info->vlan_id = get_u16(nested(data, IFLA_VLAN_ID));
}

static struct nl_msg *request_vlan(struct rtnl_link *link, const struct link_info *info)
{
    rtnl_link_set_type(link, info->kind->driver);
    rtnl_link_vlan_set_id(link, info->vlan_id);
    return creation_of(link);
}

const struct kind_traits vlan_traits = { .read = read_vlan, .request = request_vlan };
