#include "unit.h"

#include <linux/if.h>
#include <linux/rtnetlink.h>

#include "kernel/netlink.h"
#include "kernel/parse.h"
#include "kernel/procfs.h"

static struct nl_msg *link_message(unsigned char family, unsigned flags)
{
    struct ifinfomsg header = {
        .ifi_family = family, .ifi_type = 1, .ifi_index = 5, .ifi_flags = flags
    };
    struct nl_msg *message = netlink_request(RTM_NEWLINK, 0, &header, sizeof header);

    nla_put_string(message, IFLA_IFNAME, "eth0");
    return message;
}

static bool parse(struct nl_msg *message, struct link_report *report)
{
    bool ok = parse_link(nlmsg_hdr(message), 0, report);

    nlmsg_free(message);
    return ok;
}

TEST(statistics_of_any_size_are_read_as_far_as_they_go)
{
    uint64_t values[40];

    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = 100 + i;
    for (int count = 3; count <= 40; count += 37) {
        struct nl_msg *message = link_message(AF_UNSPEC, 0);
        struct link_report report;

        nla_put(message, IFLA_STATS64, count * 8, values);
        assert_true(parse(message, &report));
        assert_int_equal(report.counters.of[IN_PACKETS], 100);
        assert_int_equal(report.counters.of[IN_OCTETS], 102);
        assert_int_equal(report.counters.of[IN_DISCARDS], count > 15 ? 106 + 115 : 0);
    }
}

TEST(the_carrier_flag_wins_over_a_trailing_operstate)
{
    static const struct {
        unsigned flags;
        uint8_t state;
        enum oper_status expected;
    } cases[] = {
        { IFF_UP | IFF_LOWER_UP, IF_OPER_DOWN, OPER_UP },
        { IFF_UP | IFF_LOWER_UP, IF_OPER_UNKNOWN, OPER_UP },
        { IFF_UP | IFF_LOWER_UP, IF_OPER_TESTING, OPER_TESTING },
        { IFF_UP | IFF_LOWER_UP, IF_OPER_DORMANT, OPER_DORMANT },
        { IFF_UP, IF_OPER_UP, OPER_DOWN },
        { IFF_UP, IF_OPER_LOWERLAYERDOWN, OPER_DOWN },
        { IFF_LOWER_UP, IF_OPER_UP, OPER_DOWN },
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct nl_msg *message = link_message(AF_UNSPEC, cases[i].flags);
        struct link_report report;

        nla_put_u8(message, IFLA_OPERSTATE, cases[i].state);
        assert_true(parse(message, &report));
        assert_int_equal(link_derive_status(&(struct link){ .info = report.info }),
                         cases[i].expected);
    }
}

TEST(messages_about_a_bridge_port_or_a_scan_are_not_about_the_link)
{
    struct nl_msg *scan = link_message(AF_UNSPEC, 0);
    struct link_report report;

    nla_put_u32(scan, IFLA_WIRELESS, 0);
    assert_false(parse(scan, &report));
    assert_false(parse(link_message(AF_BRIDGE, 0), &report));
}

TEST(proc_net_dev_gives_the_same_counters)
{
    char line[] = "  a|b:18446744073709551615 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16\n";
    char heading[] = " face |bytes    packets errs drop fifo frame compressed multicast|bytes\n";
    char cut[] = "eth0: 1 2 3";
    struct counters counters;
    const struct counters expected = { {
        [IN_OCTETS] = UINT64_MAX,
        [IN_PACKETS] = 2,
        [IN_ERRORS] = 3,
        [IN_DISCARDS] = 4,
        [IN_MULTICAST] = 8,
        [OUT_OCTETS] = 9,
        [OUT_PACKETS] = 10,
        [OUT_ERRORS] = 11,
        [OUT_DISCARDS] = 12,
    } };

    assert_string_equal(procfs_parse_counters(line, &counters), "a|b");
    assert_memory_equal(&counters, &expected, sizeof expected);
    assert_null(procfs_parse_counters(heading, &counters));
    assert_null(procfs_parse_counters(cut, &counters));
}

RUN_TESTS(CASE(proc_net_dev_gives_the_same_counters),
          CASE(statistics_of_any_size_are_read_as_far_as_they_go),
          CASE(the_carrier_flag_wins_over_a_trailing_operstate),
          CASE(messages_about_a_bridge_port_or_a_scan_are_not_about_the_link))
