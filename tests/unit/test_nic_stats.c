/* The statistics of NICs that no emulator has. */
#include "unit.h"

#include <linux/ethtool_netlink.h>
#include <netlink/genl/genl.h>

#include "kernel/nic_stats.h"

#define NAMES 6

/* The values are 1, 2, 4 and so on, so that a sum tells which names went into it. */
static const struct {
    const char *driver;
    char names[NAMES][ETH_GSTRING_LEN];
    uint64_t expected[DIRECTIONS][NIC_COUNTS];
} cases[] = {
    { "igb",
      { "rx_packets", "rx_broadcast", "tx_multicast", "multicast", "rx_queue_0_packets" },
      { { 1, 0, 0, 2 }, { 0, 0, 4, 0 } } },
    { "i40e",
      { "rx_unicast", "port.rx_unicast", "veb.tx_broadcast", "tx_broadcast" },
      { { 0, 1, 0, 0 }, { 0, 0, 0, 8 } } },
    { "ice", { "rx_multicast.nic", "rx_multicast" }, { { 0, 0, 2, 0 } } },
    { "ixgbe", { "rx_packets", "multicast", "broadcast" }, { { 0, 0, 2, 4 } } },
    { "r8169", { "unicast", "broadcast", "multicast" }, { { 0, 1, 4, 2 } } },
    { "mlx5_core",
      { "rx_vport_unicast_packets", "rx_vport_unicast_bytes", "rx_vport_rdma_unicast_packets",
        "tx_broadcast_phy", "tx_vport_broadcast_packets" },
      { { 0, 1, 0, 0 }, { 0, 0, 0, 16 } } },
    { "bnxt_en",
      { "[0]: rx_ucast_packets", "[12]: rx_ucast_packets", "rx_ucast_frames",
        "[0]: tx_mcast_packets", "[0]: tx_mcast_bytes" },
      { { 0, 3, 0, 0 }, { 0, 0, 8, 0 } } },
    { "tg3", { "rx_bcast_packets", "tx_ucast_packets" }, { { 0, 0, 0, 1 }, { 0, 2, 0, 0 } } },
    { "vmxnet3",
      { "  bcast pkts tx", "  bcast bytes tx", "  bcast pkts tx", "  ucast pkts rx" },
      { { 0, 8, 0, 0 }, { 0, 0, 0, 5 } } },
    { "dsa", /* mv88e6xxx, after the counts of the CPU's traffic */
      { "rx_bytes", "in_good_octets", "in_bad_octets", "in_unicast", "in_broadcasts",
        "out_octets" },
      { { 0, 8, 0, 16, 2 }, { 0, 0, 0, 0, 32 } } },
    { "dsa", /* mt7530 */
      { "RxBytes", "RxUnicast", "RxMulticast", "RxBroadcast", "TxBytes", "TxPktSz64" },
      { { 0, 2, 4, 8, 1 }, { 0, 0, 0, 0, 16 } } },
    { "dsa", /* b53 */
      { "RxOctets", "RxGoodOctets", "RxBroadcastPkts", "TxOctets", "TxUnicastPKts", "TxQoSOctets" },
      { { 0, 0, 0, 4, 2 }, { 0, 16, 0, 0, 8 } } },
    { "dsa", /* qca8k */
      { "Rx64Byte", "RxMaxByte", "RxGoodByte", "RxBadByte", "RxBroad", "TxByte" },
      { { 3, 0, 0, 16, 4 }, { 0, 0, 0, 0, 32 } } },
    { "unheard-of", { "rx_broadcast", "rx_multicast" }, { { 0 } } },
};

TEST(each_driver_gives_its_own_counts_summed_over_queues)
{
    static const uint64_t values[NAMES] = { 1, 2, 4, 8, 16, 32 };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct nic_stats nic = { 0 };

        nic_stats_parse_private(cases[i].driver,
                                &(struct private_stats){ cases[i].names, values, NAMES }, &nic);
        assert_memory_equal(nic.count, cases[i].expected, sizeof nic.count);
        assert_int_equal(nic.known[IN][BROADCAST], cases[i].expected[IN][BROADCAST] != 0);
        assert_int_equal(nic.lags, strncmp(cases[i].driver, "mlx5", 4) == 0);
    }
}

TEST(the_standard_group_is_read)
{
    static const int given[] = { ETHTOOL_A_STATS_ETH_MAC_5_RX_PKT,
                                 ETHTOOL_A_STATS_ETH_MAC_8_TX_BYTES,
                                 ETHTOOL_A_STATS_ETH_MAC_21_RX_MCAST,
                                 ETHTOOL_A_STATS_ETH_MAC_19_TX_BCAST };
    static const uint64_t expected[DIRECTIONS][NIC_COUNTS] = { { 100, 0, 102, 0 },
                                                               { 0, 0, 0, 103, 101 } };
    struct genlmsghdr header = { .cmd = ETHTOOL_MSG_STATS_GET_REPLY };
    struct nl_msg *reply = netlink_request(20, 0, &header, sizeof header);
    struct nlattr *group = nla_nest_start(reply, ETHTOOL_A_STATS_GRP | NLA_F_NESTED);
    struct nic_stats nic = { 0 };

    nla_put_u32(reply, ETHTOOL_A_STATS_GRP_ID, ETHTOOL_STATS_ETH_MAC);
    for (size_t i = 0; i < COUNT_OF(given); i++) {
        struct nlattr *nest = nla_nest_start(reply, ETHTOOL_A_STATS_GRP_STAT | NLA_F_NESTED);

        nla_put_u64(reply, given[i], 100 + i);
        nla_nest_end(reply, nest);
    }
    nla_nest_end(reply, group);
    nic_stats_parse_standard(nlmsg_hdr(reply), &nic);
    assert_memory_equal(nic.count, expected, sizeof expected);
    assert_true(nic.known[IN][MULTICAST] && !nic.known[IN][BROADCAST]);
    nlmsg_free(reply);
}

TEST(a_switch_port_takes_both_octets_and_packets_from_its_hardware_or_neither)
{
    const struct nic_stats read = { .count = { { 9, 0, 2, 3, 900 }, { 9, 0, 2, 3 } },
                                    .known = { { 1, 0, 1, 1, 1 }, { 1, 0, 1, 1, 0 } } };
    static const uint64_t of_port[DIRECTIONS][NIC_COUNTS] = { { 9, 0, 2, 3, 900 } };
    static const uint64_t of_nic[DIRECTIONS][NIC_COUNTS] = { { 9, 0, 2, 3 }, { 9, 0, 2, 3 } };
    struct nic_stats nic = read;

    nic_stats_settle("dsa", &nic);
    assert_memory_equal(nic.count, of_port, sizeof of_port);
    assert_true(nic.known[IN][OCTETS] && !nic.known[OUT][MULTICAST]);
    nic = read;
    nic.known[IN][ALL_PACKETS] = false;
    nic_stats_settle("dsa", &nic);
    assert_false(nic.known[IN][OCTETS] || nic.known[IN][MULTICAST]);
    nic = read;
    nic_stats_settle("fsl_enetc", &nic);
    assert_memory_equal(nic.count, of_nic, sizeof of_nic);
    assert_false(nic.known[IN][OCTETS]);
}

RUN_TESTS(CASE(a_switch_port_takes_both_octets_and_packets_from_its_hardware_or_neither),
          CASE(each_driver_gives_its_own_counts_summed_over_queues),
          CASE(the_standard_group_is_read))
