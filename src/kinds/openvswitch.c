/* Open vSwitch. Only its name tells the datapath's own device from the bridges. */
#include <string.h>

#include "kinds/traits.h"

static void read_openvswitch(const struct nlattr *data, struct link_info *info)
{
    if (strcmp(info->name, "ovs-system") == 0)
        info->kind = kind_named("openvswitch-datapath");
}

const struct kind_traits openvswitch_traits = { .read = read_openvswitch };
