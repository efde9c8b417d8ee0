/* VXLAN tunnels, which name the device that they are bound to among their own attributes. */
#include "kinds/traits.h"

static void read_vxlan(const struct nlattr *data, struct link_info *info)
{
    info->parent = get_index(nested(data, IFLA_VXLAN_LINK));
}

const struct kind_traits vxlan_traits = { .read = read_vxlan };
