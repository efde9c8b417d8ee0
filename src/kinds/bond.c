/* Link aggregates of the bonding driver. */
#include <linux/if_bonding.h>

#include "kinds/traits.h"

/* Without link monitoring, a bond keeps sending into a member that lost its carrier. */
#define MONITOR_MILLISECONDS 100

static void read_bond(const struct nlattr *data, struct link_info *info)
{
    info->bond_mode = get_u8(nested(data, IFLA_BOND_MODE));
}

static void read_lacp(const struct nlattr *data, struct bond_state *bond)
{
    static const uint8_t unset[MAC_SIZE];
    const struct nlattr *system = nested(data, IFLA_BOND_AD_ACTOR_SYSTEM);
    const struct nlattr *active = nested(data, IFLA_BOND_AD_INFO);

    bond->knows_system = system;
    get_bytes(system, bond->actor.system, MAC_SIZE);
    if (memcmp(bond->actor.system, unset, MAC_SIZE) == 0)
        memcpy(bond->actor.system, bond->address, MAC_SIZE);
    bond->actor.system_priority = get_u16(nested(data, IFLA_BOND_AD_ACTOR_SYS_PRIO));
    bond->aggregator = get_u16(nested(active, IFLA_BOND_AD_INFO_AGGREGATOR));
    bond->actor.key = get_u16(nested(active, IFLA_BOND_AD_INFO_ACTOR_KEY));
    bond->partner.key = get_u16(nested(active, IFLA_BOND_AD_INFO_PARTNER_KEY));
    get_bytes(nested(active, IFLA_BOND_AD_INFO_PARTNER_MAC), bond->partner.system, MAC_SIZE);
}

static void read_state(const struct nlattr *data, struct link_report *report)
{
    struct bond_state *bond = &report->bonding.bond;

    bond->present = true;
    bond->lacp = report->info.bond_mode == BOND_MODE_8023AD;
    bond->active_member = get_index(nested(data, IFLA_BOND_ACTIVE_SLAVE));
    memcpy(bond->address, report->info.address.octets, MAC_SIZE);
    if (bond->lacp)
        read_lacp(data, bond);
}

static void read_member(const struct nlattr *data, struct link_report *report)
{
    report->bonding.member = (struct member_state){
        .bond = report->info.master,
        .backup = get_u8(nested(data, IFLA_BOND_SLAVE_STATE)) == BOND_STATE_BACKUP,
        .monitor = get_u8(nested(data, IFLA_BOND_SLAVE_MII_STATUS)),
        .failures = get_u32(nested(data, IFLA_BOND_SLAVE_LINK_FAILURE_COUNT)),
        .aggregator = get_u16(nested(data, IFLA_BOND_SLAVE_AD_AGGREGATOR_ID)),
        .actor_state = get_u8(nested(data, IFLA_BOND_SLAVE_AD_ACTOR_OPER_PORT_STATE)),
        .partner_state = (uint8_t)get_u16(nested(data, IFLA_BOND_SLAVE_AD_PARTNER_OPER_PORT_STATE)),
    };
}

/* libnl-route 3.7 knows none of a bond's attributes, so they go on the end of its request. */
static struct nl_msg *request_bond(struct rtnl_link *link, const struct link_info *info)
{
    struct nl_msg *request = creation_of(link);
    struct nlattr *kind = nest_start(request, IFLA_LINKINFO);
    struct nlattr *data;

    nla_put_string(request, IFLA_INFO_KIND, info->kind->driver);
    data = nest_start(request, IFLA_INFO_DATA);
    nla_put_u8(request, IFLA_BOND_MODE, info->bond_mode);
    nla_put_u32(request, IFLA_BOND_MIIMON, MONITOR_MILLISECONDS);
    nla_nest_end(request, data);
    nla_nest_end(request, kind);
    return request;
}

static const char *name_mode(uint8_t mode)
{
    static const char *const names[] = { "balance-rr", "active-backup", "balance-xor", "broadcast",
                                         "802.3ad",    "balance-tlb",   "balance-alb" };

    return mode < COUNT_OF(names) ? names[mode] : NULL;
}

static const struct link_option options[] = {
    { IFLA_BOND_MIIMON, "miimon" },
    { IFLA_BOND_UPDELAY, "updelay" },
    { IFLA_BOND_DOWNDELAY, "downdelay" },
    { IFLA_BOND_ARP_INTERVAL, "arp_interval" },
    { IFLA_BOND_ARP_IP_TARGET, "arp_ip_target" },
    { IFLA_BOND_ARP_VALIDATE, "arp_validate" },
    { IFLA_BOND_PRIMARY, "primary" },
    { IFLA_BOND_PRIMARY_RESELECT, "primary_reselect" },
    { IFLA_BOND_FAIL_OVER_MAC, "fail_over_mac" },
    { IFLA_BOND_XMIT_HASH_POLICY, "xmit_hash_policy" },
    { IFLA_BOND_NUM_PEER_NOTIF, "num_grat_arp" },
    { IFLA_BOND_ALL_SLAVES_ACTIVE, "all_slaves_active" },
    { IFLA_BOND_MIN_LINKS, "min_links" },
    { IFLA_BOND_AD_LACP_RATE, "lacp_rate" },
    { IFLA_BOND_AD_SELECT, "ad_select" },
    { IFLA_BOND_AD_ACTOR_SYS_PRIO, "ad_actor_sys_prio" },
    { IFLA_BOND_AD_USER_PORT_KEY, "ad_user_port_key" },
    { IFLA_BOND_AD_ACTOR_SYSTEM, "ad_actor_system" },
    { 0 },
};

static const struct link_option port_options[] = { { IFLA_BOND_SLAVE_QUEUE_ID, "queue_id" },
                                                   { 0 } };

const struct kind_traits bond_traits = {
    .read = read_bond,
    .read_state = read_state,
    .read_port = read_member,
    .request = request_bond,
    .options = options,
    .port_options = port_options,
    .ports_leaf = "member",
    .mode_leaf = "bond-mode",
    .mode_name = name_mode,
};
