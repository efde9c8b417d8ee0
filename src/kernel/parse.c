#include "kernel/parse.h"

#include <netinet/in.h> /* before the kernel's headers, which then leave out what it has */
#include <sys/socket.h>

#include <linux/if.h>
#include <linux/if_arp.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/rtnetlink.h>
#include <netlink/msg.h>
#include <string.h>

#include "kernel/mark.h"
#include "util/attribute.h"

/* The kernel's if_link.h says which attribute of IEEE 802.3 each of these is. */
static struct ethernet ethernet_of(const struct rtnl_link_stats64 *stats)
{
    return (struct ethernet){
        .count = { [ALIGNMENT_ERRORS] = stats->rx_frame_errors,
                   [FCS_ERRORS] = stats->rx_crc_errors,
                   [SQE_TEST_ERRORS] = stats->tx_heartbeat_errors,
                   [LATE_COLLISIONS] = stats->tx_window_errors,
                   [EXCESSIVE_COLLISIONS] = stats->tx_aborted_errors,
                   [MAC_TRANSMIT_ERRORS] = stats->tx_fifo_errors,
                   [CARRIER_SENSE_ERRORS] = stats->tx_carrier_errors,
                   [MAC_RECEIVE_ERRORS] = stats->rx_fifo_errors, },
        .known = KERNEL_ETHERNET_COUNTERS,
    };
}

static void get_counters(const struct nlattr *attribute, struct counters *counters,
                         struct ethernet *ethernet)
{
    struct rtnl_link_stats64 stats;

    get_bytes(attribute, &stats, sizeof stats); /* the struct grows with the kernel */
    *ethernet = ethernet_of(&stats);
    *counters = (struct counters){ {
        [IN_PACKETS] = stats.rx_packets,
        [IN_OCTETS] = stats.rx_bytes,
        [IN_MULTICAST] = stats.multicast,
        [IN_DISCARDS] = stats.rx_dropped + stats.rx_missed_errors, /* as in /proc/net/dev */
        [IN_ERRORS] = stats.rx_errors,
        [OUT_PACKETS] = stats.tx_packets,
        [OUT_OCTETS] = stats.tx_bytes,
        [OUT_DISCARDS] = stats.tx_dropped,
        [OUT_ERRORS] = stats.tx_errors,
    } };
}

/* An IP tunnel reports its endpoints here, and the loopback zeros. Neither is a physical address.
 */
static void get_address(const struct nlattr *attribute, int hardware, struct hwaddr *address)
{
    static const uint8_t zeros[sizeof address->octets];

    if (hardware == ARPHRD_TUNNEL || hardware == ARPHRD_TUNNEL6 || hardware == ARPHRD_SIT ||
        hardware == ARPHRD_IPGRE || hardware == ARPHRD_IP6GRE)
        return;
    address->length = (uint8_t)nla_memcpy(address->octets, attribute, sizeof address->octets);
    if (memcmp(address->octets, zeros, sizeof zeros) == 0)
        address->length = 0;
}

static void get_kind(struct nlattr **attributes, int hardware, struct link_info *info)
{
    const struct nlattr *data = nested(attributes[IFLA_LINKINFO], IFLA_INFO_DATA);
    char driver[32];

    get_text(nested(attributes[IFLA_LINKINFO], IFLA_INFO_KIND), driver, sizeof driver);
    info->kind = kind_classify(driver, hardware, info->name);
    if (info->kind->flags & KIND_STACKED)
        info->parent = get_index(attributes[IFLA_LINK]);
    if (kind_traits(info->kind)->read)
        kind_traits(info->kind)->read(data, info);
}

static void get_kind_state(const struct nlattr *link_info, struct link_report *report)
{
    const struct kind_traits *own = kind_traits(report->info.kind);
    const struct kind_traits *masters;
    char driver[32];

    if (own->read_state)
        own->read_state(nested(link_info, IFLA_INFO_DATA), report);
    if (!report->info.master)
        return;
    get_text(nested(link_info, IFLA_INFO_SLAVE_KIND), driver, sizeof driver);
    masters = kind_traits(kind_classify(driver, ARPHRD_ETHER, ""));
    if (masters->read_port)
        masters->read_port(nested(link_info, IFLA_INFO_SLAVE_DATA), report);
}

static void get_status(struct nlattr **attributes, unsigned flags, struct link_info *info)
{
    uint8_t state = get_u8(attributes[IFLA_OPERSTATE]);

    /* IFLA_OPERSTATE trails the carrier by up to seconds, so it only refines "up". */
    info->admin_up = flags & IFF_UP;
    info->carrier = flags & IFF_LOWER_UP;
    info->dormant = (flags & IFF_DORMANT) || state == IF_OPER_DORMANT;
    info->testing = state == IF_OPER_TESTING;
    info->carrier_losses = get_u32(attributes[IFLA_CARRIER_DOWN_COUNT]);
    info->carrier_transitions = get_u32(attributes[IFLA_CARRIER_CHANGES]);
    /* IFF_PROMISC shows only `ip link set promisc on`, not a bridge or a packet capture. */
    info->promiscuous = get_u32(attributes[IFLA_PROMISCUITY]) > 0;
}

static bool has_mark(struct nlattr *names, uint64_t owner, int index, const char *raw_name)
{
    char mark[MARK_SIZE];
    struct nlattr *name;
    int rest;

    if (!names)
        return false;
    mark_name(owner, index, raw_name, mark);
    nla_for_each_nested(name, names, rest) {
        if (nla_type(name) == IFLA_ALT_IFNAME && nla_strcmp(name, mark) == 0)
            return true;
    }
    return false;
}

static const struct ifinfomsg *split(struct nlmsghdr *message, struct nlattr **attributes)
{
    const struct ifinfomsg *header = nlmsg_data(message);

    if (nlmsg_parse(message, sizeof *header, attributes, IFLA_MAX, NULL) < 0)
        return NULL;
    /* A bridge says AF_BRIDGE for its ports, and RTM_DELLINK when one merely leaves it. */
    return header->ifi_family == AF_UNSPEC && header->ifi_index > 0 ? header : NULL;
}

bool parse_link(struct nlmsghdr *message, uint64_t owner, struct link_report *report)
{
    struct nlattr *attributes[IFLA_MAX + 1];
    const struct ifinfomsg *header = split(message, attributes);
    struct link_info *info = &report->info;
    char raw_name[KERNEL_NAME_SIZE];

    /* Wireless extensions report scans as RTM_NEWLINK with a name and nothing else. */
    if (!header || !attributes[IFLA_IFNAME] || attributes[IFLA_WIRELESS])
        return false;
    *report = (struct link_report){ .info.index = header->ifi_index };
    get_text(attributes[IFLA_IFNAME], raw_name, sizeof raw_name);
    name_from_kernel(raw_name, info->name);
    get_kind(attributes, header->ifi_type, info);
    get_status(attributes, header->ifi_flags, info);

    info->master = get_index(attributes[IFLA_MASTER]);
    info->parent_elsewhere = info->parent && attributes[IFLA_LINK_NETNSID];
    if (info->parent_elsewhere)
        info->parent = 0;
    info->mtu = get_u32(attributes[IFLA_MTU]) & INT32_MAX;
    info->connector = attributes[IFLA_PARENT_DEV_BUS_NAME] != NULL;
    info->hardware = header->ifi_type;
    info->ethernet_framed = header->ifi_type == ARPHRD_ETHER;
    get_address(attributes[IFLA_ADDRESS], header->ifi_type, &info->address);
    get_address(attributes[IFLA_PERM_ADDRESS], header->ifi_type, &info->permanent_address);
    if (header->ifi_flags & IFF_BROADCAST)
        get_address(attributes[IFLA_BROADCAST], header->ifi_type, &info->broadcast);
    get_text(attributes[IFLA_IFALIAS], report->alias, sizeof report->alias);
    get_counters(attributes[IFLA_STATS64], &report->counters, &report->ethernet);
    get_kind_state(attributes[IFLA_LINKINFO], report);

    if (owner) {
        report->unfinished = get_u32(attributes[IFLA_GROUP]) == mark_group(owner);
        info->ours = report->unfinished ||
                     has_mark(attributes[IFLA_PROP_LIST], owner, info->index, raw_name);
    }
    return raw_name[0] != '\0';
}

bool parse_far_parent(struct nlmsghdr *message, int *namespace, int *parent)
{
    struct nlattr *attributes[IFLA_MAX + 1];
    const struct ifinfomsg *header = split(message, attributes);
    struct link_info info = { 0 };

    if (!header || !attributes[IFLA_LINK_NETNSID])
        return false;
    get_kind(attributes, header->ifi_type, &info);
    *namespace = get_s32(attributes[IFLA_LINK_NETNSID]);
    *parent = info.parent;
    return info.parent != 0;
}

bool parse_address(struct nlmsghdr *message, int *index, struct address_change *change)
{
    const struct ifaddrmsg *header = nlmsg_data(message);
    struct nlattr *attributes[IFA_MAX + 1];
    struct ifa_cacheinfo times;
    bool ipv6;

    if (nlmsg_parse(message, sizeof *header, attributes, IFA_MAX, NULL) < 0)
        return false;
    ipv6 = header->ifa_family == AF_INET6;
    get_bytes(attributes[IFA_CACHEINFO], &times, sizeof times);
    *index = (int)header->ifa_index;
    *change = (struct address_change){ .ip.family = ipv6 ? IPV6 : IPV4,
                                       .present = message->nlmsg_type == RTM_NEWADDR,
                                       .is_lease = !(header->ifa_flags & IFA_F_PERMANENT) };
    get_bytes(attributes[attributes[IFA_LOCAL] ? IFA_LOCAL : IFA_ADDRESS], change->ip.octets,
              ip_size(&change->ip));
    /* A lease that is renewed keeps the time of its creation. */
    change->is_new = change->present && times.cstamp == times.tstamp &&
                     !(ipv6 && (header->ifa_flags & IFA_F_TEMPORARY));
    return header->ifa_scope < RT_SCOPE_LINK &&
           !(change->present && (header->ifa_flags & IFA_F_TENTATIVE));
}

bool parse_ip_settings(struct nlmsghdr *message, struct ip_settings *settings)
{
    struct nlattr *attributes[IFLA_MAX + 1];
    const struct ifinfomsg *header = split(message, attributes);
    const struct nlattr *families[FAMILIES];
    uint32_t ipv4[IPV4_DEVCONF_MAX]; /* these are numbered from 1 */
    uint32_t ipv6[DEVCONF_MAX];

    if (!header)
        return false;
    families[IPV4] = nested(nested(attributes[IFLA_AF_SPEC], AF_INET), IFLA_INET_CONF);
    families[IPV6] = nested(nested(attributes[IFLA_AF_SPEC], AF_INET6), IFLA_INET6_CONF);
    get_bytes(families[IPV4], ipv4, sizeof ipv4);
    get_bytes(families[IPV6], ipv6, sizeof ipv6);
    *settings = (struct ip_settings){
        .index = header->ifi_index,
        .enabled = { families[IPV4], families[IPV6] && !ipv6[DEVCONF_DISABLE_IPV6] },
        .forwarding = { ipv4[IPV4_DEVCONF_FORWARDING - 1], ipv6[DEVCONF_FORWARDING] },
        .mtu = { get_u32(attributes[IFLA_MTU]), ipv6[DEVCONF_MTU6] },
        .promotes = ipv4[IPV4_DEVCONF_PROMOTE_SECONDARIES - 1],
        .dad_transmits = ipv6[DEVCONF_DAD_TRANSMITS],
        .autoconf = ipv6[DEVCONF_AUTOCONF],
    };
    return true;
}

int parse_stats(struct nlmsghdr *message, struct counters *counters, struct ethernet *ethernet)
{
    const struct if_stats_msg *header = nlmsg_data(message);
    const struct nlattr *stats = NULL;

    if (nlmsg_valid_hdr(message, sizeof *header))
        stats = nlmsg_find_attr(message, sizeof *header, IFLA_STATS_LINK_64);
    if (!stats)
        return 0;
    get_counters(stats, counters, ethernet);
    return (int)(header->ifindex & INT32_MAX);
}
