#include "kernel/nic_stats.h"

#include <errno.h>
#include <fnmatch.h>
#include <linux/ethtool_netlink.h>
#include <string.h>

#include "kernel/ethtool.h"
#include "util/alloc.h"

/* The ports of all DSA switches give this as their driver. */
#define SWITCH_PORT "dsa"

struct driver {
    const char *name;
    /* Patterns for the names of `ethtool -S`. All that match are summed, as one for each queue. */
    const char *counts[DIRECTIONS][NIC_COUNTS];
    bool shares_port; /* the standard group would include its virtual functions' traffic */
    bool lags;
};

/* clang-format off */
#define WAY(way, before, u, m, b, after) \
    { [UNICAST] = before way u after, [MULTICAST] = before way m after, \
      [BROADCAST] = before way b after }
#define BOTH(...) { WAY("rx", __VA_ARGS__), WAY("tx", __VA_ARGS__) }

#define E1000 { { "rx_packets", NULL, "rx_multicast", "rx_broadcast" }, \
                { "tx_packets", NULL, "tx_multicast", "tx_broadcast" } }
#define I40E BOTH("", "_unicast", "_multicast", "_broadcast", "")
#define TG3(before) BOTH(before, "_ucast", "_mcast", "_bcast", "_packets")

static const struct driver drivers[] = {
    { "bnxt_en",   TG3("\\[*\\]: "), .shares_port = true },
    { "e1000",     .counts = E1000 },
    { "e1000e",    .counts = E1000 },
    { "i40e",      I40E, .shares_port = true },
    { "iavf",      .counts = I40E },
    { "ice",       I40E, .shares_port = true },
    { "igb",       .counts = E1000 },
    { "igc",       .counts = E1000 },
    { "ixgbe",     .counts = { { NULL, NULL, "multicast", "broadcast" } } },
    { "mlx5_core", BOTH("", "_vport_unicast", "_vport_multicast", "_vport_broadcast", "_packets"),
                   .shares_port = true, .lags = true },
    { "mlx5e_rep", .lags = true },
    { "r8169",     .counts = { { NULL, "unicast", "multicast", "broadcast" } } },
    { "tg3",       .counts = TG3("") },
    { "vmxnet3",   .counts = { { NULL, "*ucast pkts rx", "*mcast pkts rx", "*bcast pkts rx" },
                               { NULL, "*ucast pkts tx", "*mcast pkts tx", "*bcast pkts tx" } } },

    /* The switches b53, mt7530, mv88e6xxx and qca8k. Some of the last count only by size. */
    { SWITCH_PORT, .counts = {
        { NULL, "RxUnicastPkts", "RxMulticastPkts", "RxBroadcastPkts", "RxGoodOctets" },
        { NULL, "TxUnicastP[kK]ts", "TxMulticastPkts", "TxBroadcastPkts", "TxOctets" } } },
    { SWITCH_PORT, .counts = {
        { NULL, "RxUnicast", "RxMulticast", "RxBroadcast", "RxBytes" },
        { NULL, "TxUnicast", "TxMulticast", "TxBroadcast", "TxBytes" } } },
    { SWITCH_PORT, .counts = {
        { NULL, "in_unicast", "in_multicasts", "in_broadcasts", "in_good_octets" },
        { NULL, "out_unicast", "out_multicasts", "out_broadcasts", "out_octets" } } },
    { SWITCH_PORT, .counts = {
        { "Rx[0-9M]*Byte", "RXUnicast", "RxMulti", "RxBroad", "RxGoodByte" },
        { "Tx[0-9M]*Byte", "TXUnicast", "TxMulti", "TxBroad", "TxByte" } } },
};

static const int standard[DIRECTIONS][NIC_COUNTS] = {
    { ETHTOOL_A_STATS_ETH_MAC_5_RX_PKT, -1,
      ETHTOOL_A_STATS_ETH_MAC_21_RX_MCAST, ETHTOOL_A_STATS_ETH_MAC_22_RX_BCAST,
      ETHTOOL_A_STATS_ETH_MAC_14_RX_BYTES },
    { ETHTOOL_A_STATS_ETH_MAC_2_TX_PKT, -1,
      ETHTOOL_A_STATS_ETH_MAC_18_TX_MCAST, ETHTOOL_A_STATS_ETH_MAC_19_TX_BCAST,
      ETHTOOL_A_STATS_ETH_MAC_8_TX_BYTES },
};
/* clang-format on */

static const struct driver *find_driver(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        if (strcmp(drivers[i].name, name) == 0)
            return &drivers[i];
    }
    return NULL;
}

static void add(struct nic_stats *nic, enum direction direction, int type, uint64_t value)
{
    nic->known[direction][type] = true;
    nic->count[direction][type] += value;
}

static void take_standard(uint32_t group, int statistic, uint64_t value, void *nic)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (int type = 0; type < NIC_COUNTS; type++) {
            if (group == ETHTOOL_STATS_ETH_MAC && statistic == standard[direction][type])
                add(nic, direction, type, value);
        }
    }
}

void nic_stats_parse_standard(struct nlmsghdr *message, void *nic)
{
    ethtool_visit_standard(message, take_standard, nic);
}

static void take_private(const struct driver *driver, const char *name, uint64_t value,
                         struct nic_stats *nic)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (int type = 0; type < NIC_COUNTS; type++) {
            const char *pattern = driver->counts[direction][type];

            if (pattern && fnmatch(pattern, name, 0) == 0)
                add(nic, direction, type, value);
        }
    }
}

void nic_stats_parse_private(const char *driver, const struct private_stats *stats,
                             struct nic_stats *nic)
{
    char name[ETH_GSTRING_LEN + 1] = "";

    for (const struct driver *row = drivers; row < drivers + COUNT_OF(drivers); row++) {
        if (strcmp(row->name, driver) != 0)
            continue;
        nic->lags = row->lags;
        for (size_t i = 0; i < stats->count; i++)
            take_private(row, memcpy(name, stats->names[i], ETH_GSTRING_LEN), stats->values[i],
                         nic);
    }
}

void nic_stats_settle(const char *driver, struct nic_stats *nic)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        bool *known = nic->known[direction];
        bool is_whole = known[OCTETS] && known[MULTICAST] && (known[UNICAST] || known[ALL_PACKETS]);
        int kept = strcmp(driver, SWITCH_PORT) != 0 ? PACKET_TYPES : is_whole ? NIC_COUNTS : 0;

        for (int type = kept; type < NIC_COUNTS; type++) {
            known[type] = false;
            nic->count[direction][type] = 0;
        }
    }
}

bool nic_stats_read(const struct ethtool *ethtool, int index, const char *name,
                    struct nic_stats *nic)
{
    struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
    const struct driver *driver;
    struct private_stats stats;

    *nic = (struct nic_stats){ 0 };
    if (!ethtool_call(ethtool->fd, name, &info))
        return errno == EOPNOTSUPP;
    info.driver[sizeof info.driver - 1] = '\0';
    driver = find_driver(info.driver);
    if (!(driver && (driver->shares_port || driver->lags)) &&
        !ethtool_read_standard(ethtool, index, name, 1U << ETHTOOL_STATS_ETH_MAC,
                               nic_stats_parse_standard, nic))
        return false;
    if (!nic->known[IN][MULTICAST] || !nic->known[IN][BROADCAST]) {
        *nic = (struct nic_stats){ 0 };
        if (!driver || !info.n_stats)
            return true;
        if (!ethtool_read_private(ethtool, name, &stats))
            return false;
        nic_stats_parse_private(info.driver, &stats, nic);
        ethtool_release_private(&stats);
    }
    nic_stats_settle(info.driver, nic);
    return true;
}
