/* The errors and the flow control of NICs that no emulator has. */
#include "unit.h"

#include <linux/ethtool_netlink.h>
#include <linux/rtnetlink.h>
#include <netlink/genl/genl.h>

#include "kernel/ethernet.h"
#include "kernel/media.h"
#include "kernel/parse.h"
#include "store/ethernet.h"
#include "store/sample.h"

TEST(the_kernels_counts_have_the_meanings_of_ieee_802_3)
{
    struct rtnl_link_stats64 stats = { .rx_errors = 100,
                                       .tx_dropped = 101,
                                       .collisions = 102,
                                       .rx_frame_errors = 1,
                                       .rx_crc_errors = 2,
                                       .tx_heartbeat_errors = 3,
                                       .tx_window_errors = 4,
                                       .tx_aborted_errors = 5,
                                       .tx_fifo_errors = 6,
                                       .tx_carrier_errors = 7,
                                       .rx_length_errors = 8,
                                       .rx_fifo_errors = 9 };
    static const uint64_t expected[ETHERNET_COUNTERS] = { 1, 2, 0, 0, 3, 0, 4, 5, 6, 7, 0, 9 };
    struct if_stats_msg header = { .ifindex = 7 };
    struct nl_msg *reply = netlink_request(RTM_NEWSTATS, 0, &header, sizeof header);
    struct counters counters;
    struct ethernet ethernet;

    nla_put(reply, IFLA_STATS_LINK_64, sizeof stats, &stats);
    assert_int_equal(parse_stats(nlmsg_hdr(reply), &counters, &ethernet), 7);
    assert_memory_equal(ethernet.count, expected, sizeof expected);
    for (enum ethernet_counter counter = 0; counter < ETHERNET_COUNTERS; counter++)
        assert_int_equal(ethernet.known >> counter & 1,
                         expected[counter] && counter != SQE_TEST_ERRORS &&
                             counter != LATE_COLLISIONS && counter != EXCESSIVE_COLLISIONS);
    nlmsg_free(reply);
}

static struct nl_msg *new_reply(void)
{
    return netlink_request(20, 0, &(struct genlmsghdr){ 0 }, GENL_HDRLEN);
}

static void add_group(struct nl_msg *reply, uint32_t id, int statistic, uint64_t value)
{
    struct nlattr *group = nla_nest_start(reply, ETHTOOL_A_STATS_GRP | NLA_F_NESTED);
    struct nlattr *nest;

    nla_put_u32(reply, ETHTOOL_A_STATS_GRP_ID, id);
    nest = nla_nest_start(reply, ETHTOOL_A_STATS_GRP_STAT | NLA_F_NESTED);
    nla_put_u64(reply, statistic, value);
    nla_nest_end(reply, nest);
    nla_nest_end(reply, group);
}

TEST(a_standard_group_beats_a_drivers_own_name_which_beats_the_kernel)
{
    static const char names[][ETH_GSTRING_LEN] = { "rx_align_errors", "tx_single_coll_ok",
                                                   "rx_late_frames", "in_fcs_error" };
    static const uint64_t values[] = { 10, 11, 12, 13 };
    static const uint64_t expected[ETHERNET_COUNTERS] = {
        10, 20, 11, [LATE_COLLISIONS] = 3, [SYMBOL_ERRORS] = 21
    };
    struct ethernet ethernet = { .count = { 1, 2, [LATE_COLLISIONS] = 3 } };
    struct nl_msg *reply = new_reply();

    add_group(reply, ETHTOOL_STATS_ETH_PHY, ETHTOOL_A_STATS_ETH_PHY_5_SYM_ERR, 21);
    add_group(reply, ETHTOOL_STATS_ETH_MAC, ETHTOOL_A_STATS_ETH_MAC_6_FCS_ERR, 20);
    add_group(reply, ETHTOOL_STATS_ETH_MAC, ETHTOOL_A_STATS_ETH_MAC_2_TX_PKT, 22);
    ethernet_parse_private(&(struct private_stats){ names, values, COUNT_OF(values) }, &ethernet);
    ethernet_parse_standard(nlmsg_hdr(reply), &ethernet);
    assert_memory_equal(ethernet.count, expected, sizeof expected);
    assert_false(ethernet.known & 1U << MULTIPLE_COLLISIONS);
    nlmsg_free(reply);
}

TEST(too_long_frames_come_from_names_that_count_nothing_else)
{
    static const char names[][ETH_GSTRING_LEN] = { "rx_length_errors", "rx_long_length_errors",
                                                   "port.rx_oversize", "rx_oversize.nic",
                                                   "rx_ovrsz_frames",  "rx_frame_too_long_errors",
                                                   "in_oversize",      "RxOverSzErr",
                                                   "RxTooLong" };

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct ethernet ethernet = { 0 };

        ethernet_parse_private(&(struct private_stats){ &names[i], &(uint64_t){ 7 }, 1 },
                               &ethernet);
        assert_int_equal(ethernet.known, i ? 1U << FRAME_TOO_LONGS : 0);
        assert_int_equal(ethernet.count[FRAME_TOO_LONGS], i ? 7 : 0);
    }
}

TEST(pause_has_its_setting_and_the_counts_that_the_driver_gives)
{
    struct nl_msg *reply = new_reply();
    struct ethernet ethernet = { 0 };
    struct nlattr *stats;

    nla_put_u8(reply, ETHTOOL_A_PAUSE_AUTONEG, 1);
    nla_put_u8(reply, ETHTOOL_A_PAUSE_RX, 1);
    nla_put_u8(reply, ETHTOOL_A_PAUSE_TX, 0);
    stats = nla_nest_start(reply, ETHTOOL_A_PAUSE_STATS | NLA_F_NESTED);
    nla_put_u64(reply, ETHTOOL_A_PAUSE_STAT_RX_FRAMES, UINT64_C(1) << 40);
    nla_nest_end(reply, stats);
    ethernet_parse_pause(nlmsg_hdr(reply), &ethernet);
    assert_true(ethernet.pause == PAUSE_OBEYS && ethernet.pause_is_negotiated);
    assert_int_equal(ethernet.known, 1U << IN_PAUSE_FRAMES);
    assert_true(ethernet.count[IN_PAUSE_FRAMES] == UINT64_C(1) << 40);
    nlmsg_free(reply);
}

TEST(pause_is_resolved_as_in_the_standard)
{
    /* By what we advertise and what the partner does: neither, symmetric, asymmetric, both. */
    static const enum pause_mode expected[4][4] = {
        { PAUSE_OFF, PAUSE_OFF, PAUSE_OFF, PAUSE_OFF },
        { PAUSE_OFF, PAUSE_BOTH, PAUSE_OFF, PAUSE_BOTH },
        { PAUSE_OFF, PAUSE_OFF, PAUSE_OFF, PAUSE_SENDS },
        { PAUSE_OFF, PAUSE_BOTH, PAUSE_OBEYS, PAUSE_BOTH },
    };

    for (uint32_t ours = 0; ours < 4; ours++) {
        for (uint32_t theirs = 0; theirs < 4; theirs++)
            assert_int_equal(media_resolve_pause(ours << ETHTOOL_LINK_MODE_Pause_BIT,
                                                 theirs << ETHTOOL_LINK_MODE_Pause_BIT | 1),
                             expected[ours][theirs]);
    }
    assert_int_equal(media_resolve_pause(1U << ETHTOOL_LINK_MODE_Pause_BIT, 0), PAUSE_UNKNOWN);
}

static uint64_t sample_fcs(struct store *store, enum sample_kind kind, uint64_t count)
{
    struct sample sample = { .index = 1, .valid = true };

    sample.has_ethernet = true;
    sample.ethernet.count[FCS_ERRORS] = count;
    store_take_samples(store, kind, &sample, 1, clock_now());
    return link_ethernet(rows_find(&store->rows, 1))->count[FCS_ERRORS];
}

TEST(a_nics_count_falls_only_with_a_discontinuity)
{
    struct link_report report = some_link(1);
    const struct link *link;
    struct store store;

    store_init(&store);
    report.info.kind = kind_named("ethernet");
    report.info.carrier = false;
    store_update(&store, &report, true);
    link = rows_find(&store.rows, 1);
    assert_null(link_ethernet(link));
    assert_int_equal(sample_fcs(&store, SAMPLE_ETHERNET, 9), 9);
    assert_int_equal(sample_fcs(&store, SAMPLE_COUNTERS, 4), 9);
    assert_int_equal(sample_fcs(&store, SAMPLE_ETHERNET, 0), 9);
    assert_true(link->stats.discontinuity.when == NEVER);
    assert_int_equal(sample_fcs(&store, SAMPLE_ETHERNET, 2), 2);
    assert_true(link->stats.discontinuity.when != NEVER);
    store_clear(&store);
}

RUN_TESTS(CASE(the_kernels_counts_have_the_meanings_of_ieee_802_3),
          CASE(a_standard_group_beats_a_drivers_own_name_which_beats_the_kernel),
          CASE(too_long_frames_come_from_names_that_count_nothing_else),
          CASE(pause_has_its_setting_and_the_counts_that_the_driver_gives),
          CASE(pause_is_resolved_as_in_the_standard),
          CASE(a_nics_count_falls_only_with_a_discontinuity))
