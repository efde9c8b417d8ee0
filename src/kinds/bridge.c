/* Ethernet bridges, which are made with the kernel's defaults. */
#include "report/bridge.h"
#include "kinds/traits.h"

static void read_bridge(const struct nlattr *data, struct link_info *info)
{
    uint32_t stp = get_u32(nested(data, IFLA_BR_STP_STATE));

    info->stp = (uint8_t)(stp < STP_IN_USER_SPACE ? stp : STP_IN_USER_SPACE);
}

/* Filtering comes last, since the default PVID cannot change while it is on. */
static const struct link_option options[] = {
    { IFLA_BR_FORWARD_DELAY, "forward_delay" },
    { IFLA_BR_HELLO_TIME, "hello_time" },
    { IFLA_BR_MAX_AGE, "max_age" },
    { IFLA_BR_AGEING_TIME, "ageing_time" },
    { IFLA_BR_PRIORITY, "priority" },
    { IFLA_BR_STP_STATE, "stp_state" },
    { IFLA_BR_GROUP_FWD_MASK, "group_fwd_mask" },
    { IFLA_BR_MCAST_SNOOPING, "mcast_snooping" },
    { IFLA_BR_MCAST_ROUTER, "mcast_router" },
    { IFLA_BR_MCAST_QUERIER, "mcast_querier" },
    { IFLA_BR_MCAST_IGMP_VERSION, "mcast_igmp_version" },
    { IFLA_BR_MCAST_MLD_VERSION, "mcast_mld_version" },
    { IFLA_BR_NF_CALL_IPTABLES, "nf_call_iptables" },
    { IFLA_BR_NF_CALL_IP6TABLES, "nf_call_ip6tables" },
    { IFLA_BR_NF_CALL_ARPTABLES, "nf_call_arptables" },
    { IFLA_BR_VLAN_PROTOCOL, "vlan_protocol" },
    { IFLA_BR_VLAN_DEFAULT_PVID, "vlan_default_pvid" },
    { IFLA_BR_VLAN_FILTERING, "vlan_filtering" },
    { 0 },
};

static const struct link_option port_options[] = {
    { IFLA_BRPORT_PRIORITY, "priority" },
    { IFLA_BRPORT_COST, "cost" },
    { IFLA_BRPORT_MODE, "hairpin" },
    { IFLA_BRPORT_GUARD, "guard" },
    { IFLA_BRPORT_PROTECT, "root_block" },
    { IFLA_BRPORT_FAST_LEAVE, "fastleave" },
    { IFLA_BRPORT_LEARNING, "learning" },
    { IFLA_BRPORT_UNICAST_FLOOD, "flood" },
    { IFLA_BRPORT_MCAST_FLOOD, "mcast_flood" },
    { IFLA_BRPORT_BCAST_FLOOD, "bcast_flood" },
    { IFLA_BRPORT_MCAST_TO_UCAST, "mcast_to_unicast" },
    { IFLA_BRPORT_MULTICAST_ROUTER, "mcast_router" },
    { IFLA_BRPORT_PROXYARP, "proxy_arp" },
    { IFLA_BRPORT_PROXYARP_WIFI, "proxy_arp_wifi" },
    { IFLA_BRPORT_NEIGH_SUPPRESS, "neigh_suppress" },
    { IFLA_BRPORT_GROUP_FWD_MASK, "group_fwd_mask" },
    { IFLA_BRPORT_VLAN_TUNNEL, "vlan_tunnel" },
    { IFLA_BRPORT_ISOLATED, "isolated" },
    { 0 },
};

const struct kind_traits bridge_traits = {
    .read = read_bridge,
    .request = request_without_attributes,
    .options = options,
    .port_options = port_options,
    .ports_leaf = "port",
};
