/* Link aggregates of the bonding driver. */
#include "kinds/traits.h"

/* Without link monitoring, a bond keeps sending into a member that lost its carrier. */
#define MONITOR_MILLISECONDS 100

static void read_bond(const struct nlattr *data, struct link_info *info)
{
    info->bond_mode = get_u8(nested(data, IFLA_BOND_MODE));
}

/* libnl-route 3.7 knows none of a bond's attributes, so they go on the end of its request. */
static struct nl_msg *request_bond(struct rtnl_link *link, const struct link_info *info)
{
    struct nl_msg *request = creation_of(link);
    struct nlattr *kind = nla_nest_start(request, IFLA_LINKINFO);
    struct nlattr *data;

    nla_put_string(request, IFLA_INFO_KIND, info->kind->driver);
    data = nla_nest_start(request, IFLA_INFO_DATA);
    nla_put_u8(request, IFLA_BOND_MODE, info->bond_mode);
    nla_put_u32(request, IFLA_BOND_MIIMON, MONITOR_MILLISECONDS);
    nla_nest_end(request, data);
    nla_nest_end(request, kind);
    return request;
}

const struct kind_traits bond_traits = {
    .read = read_bond,
    .request = request_bond,
    .ports_leaf = "member",
    .mode_leaf = "bond-mode",
};
