/* Drivers that wrap, reset, go blank or count what the host never sees. */
#include "unit.h"

#define GIB (UINT64_C(1) << 30)

static const struct link_info up = { .admin_up = true, .carrier = true };
static const struct link_info down = { 0 };

/* A link whose readings each take one tick, one after the other. */
struct nic {
    struct statistics stats;
    struct counters counters;
    instant now;
    bool has_32_bits;
};

static struct reading read_nic(struct nic *nic, uint64_t packets, uint64_t octets)
{
    nic->counters.of[OUT_PACKETS] = packets;
    nic->counters.of[OUT_OCTETS] = octets;
    nic->now += 2;
    return (struct reading){ &nic->counters, nic->now - 1, nic->now, nic->has_32_bits };
}

static uint64_t poll_nic(struct nic *nic, uint64_t packets, uint64_t octets)
{
    statistics_take_sample(&nic->stats, read_nic(nic, packets, octets));
    return nic->stats.counters.of[OUT_OCTETS];
}

static void announce(struct nic *nic, struct link_info info, struct reading reading)
{
    statistics_take_event(&nic->stats, reading, &info);
}

static bool was_stamped(struct nic *nic)
{
    bool stamped = nic->stats.discontinuity.when != NEVER;

    nic->stats.discontinuity.when = NEVER;
    return stamped;
}

TEST(only_a_32_bit_kernel_wraps)
{
    for (int has_32_bits = 0; has_32_bits < 2; has_32_bits++) {
        struct nic nic = { .has_32_bits = has_32_bits };

        poll_nic(&nic, 250000, 4000000000);
        assert_int_equal(poll_nic(&nic, 282000, 217032704), has_32_bits ? 4512000000 : 217032704);
        assert_int_equal(was_stamped(&nic), !has_32_bits);
    }
}

TEST(a_32_bit_kernel_tells_resets_and_wide_counters_from_wraps)
{
    struct nic nic = { .has_32_bits = true };

    poll_nic(&nic, UINT32_MAX - 5, 3 * GIB);
    assert_int_equal(poll_nic(&nic, 1000000, GIB), 5 * GIB);
    assert_int_equal(nic.stats.counters.of[OUT_PACKETS], 4 * GIB + 1000000);
    assert_false(was_stamped(&nic));
    assert_int_equal(poll_nic(&nic, 10, 600), 600);
    assert_true(was_stamped(&nic));
    assert_int_equal(poll_nic(&nic, 11, 100), 100); /* one packet is not 4 GiB */
    assert_true(was_stamped(&nic));
    assert_int_equal(poll_nic(&nic, 9000000, 9 * GIB), 9 * GIB);
    assert_false(was_stamped(&nic));
}

/* Random traffic through 32-bit counters, read by events and samples in any mix. */
TEST(a_widened_counter_is_the_true_one)
{
    struct nic nic = { .has_32_bits = true };
    uint64_t packets = 1;
    uint64_t octets = 60;
    uint64_t seed = 13;

    for (int round = 0; round < 20000; round++) {
        uint64_t more = random_below(&seed, 2000000);

        packets += more;
        octets += more * (60 + random_below(&seed, 1440));
        if (random_below(&seed, 4))
            poll_nic(&nic, (uint32_t)packets, (uint32_t)octets);
        else
            announce(&nic, up, read_nic(&nic, (uint32_t)packets, (uint32_t)octets));
        assert_int_equal(nic.stats.counters.of[OUT_OCTETS], octets);
    }
    assert_true(packets > UINT32_MAX && !was_stamped(&nic));
}

TEST(a_reset_between_two_polls_is_seen_in_the_events)
{
    struct nic nic = { 0 };

    poll_nic(&nic, 100, 100);
    announce(&nic, down, read_nic(&nic, 500, 500));
    announce(&nic, up, read_nic(&nic, 0, 0));
    assert_int_equal(poll_nic(&nic, 900, 900), 900);
    assert_true(was_stamped(&nic));

    announce(&nic, up, read_nic(&nic, 0, 0)); /* as for a new MTU */
    assert_int_equal(poll_nic(&nic, 950, 950), 950);
    assert_true(was_stamped(&nic));
}

TEST(a_reading_that_was_overtaken_is_no_reset)
{
    struct nic nic = { 0 };
    struct reading late;

    poll_nic(&nic, 100, 100);
    late = read_nic(&nic, 90, 90);
    late.from = 0;
    announce(&nic, up, late);
    assert_int_equal(nic.stats.counters.of[OUT_OCTETS], 100);

    announce(&nic, up, read_nic(&nic, 200, 200));
    late = read_nic(&nic, 150, 150);
    late.from = 0;
    statistics_take_sample(&nic.stats, late);
    assert_int_equal(nic.stats.counters.of[OUT_OCTETS], 200);
    assert_false(was_stamped(&nic));
}

TEST(zeros_while_down_cause_no_spike)
{
    struct nic nic = { 0 };

    nic.counters.of[IN_DISCARDS] = 7; /* the kernel's own, which stay */
    poll_nic(&nic, 100, 9000);
    assert_int_equal(poll_nic(&nic, 0, 0), 9000);
    announce(&nic, down, read_nic(&nic, 0, 0));
    assert_int_equal(poll_nic(&nic, 0, 0), 9000);
    announce(&nic, up, read_nic(&nic, 101, 9100));
    assert_int_equal(poll_nic(&nic, 102, 9200), 9200);
    assert_false(was_stamped(&nic));
}

TEST(totals_that_we_never_saw_are_announced)
{
    enum { BY_EVENT, BY_SAMPLE, HAD_NONE };

    for (int shown = BY_EVENT; shown <= HAD_NONE; shown++) {
        struct nic nic = { 0 };

        statistics_begin(&nic.stats, read_nic(&nic, 0, 0), &down, true);
        assert_false(was_stamped(&nic));
        if (shown != BY_SAMPLE)
            announce(&nic, up, read_nic(&nic, 0, shown == BY_EVENT ? 9000 : 0));
        poll_nic(&nic, 100, 9000);
        assert_int_equal(was_stamped(&nic), shown != HAD_NONE);
    }
}

static uint64_t received(struct nic *nic, uint64_t packets, uint64_t multicast)
{
    uint64_t count;

    nic->counters.of[IN_PACKETS] = packets;
    nic->counters.of[IN_MULTICAST] = multicast;
    poll_nic(nic, 0, 0);
    assert_true(statistics_packets(&nic->stats, IN, UNICAST, &count));
    return count;
}

TEST(multicasts_that_never_reach_the_host_do_not_stop_unicast)
{
    struct nic nic = { 0 };
    struct statistics restarted = { 0 };

    assert_int_equal(received(&nic, 10, 4), 6);
    assert_int_equal(received(&nic, 11, 5000), 6);
    assert_int_equal(received(&nic, 60, 5000), 55);
    assert_false(was_stamped(&nic));
    statistics_begin(&restarted, read_nic(&nic, 0, 0), &up, true);
    assert_true(restarted.in_unicast < 55 && restarted.discontinuity.when != NEVER);
}

static uint64_t sent(struct nic *nic, uint64_t all, uint64_t multicast, uint64_t broadcast)
{
    struct nic_stats counted = { .count[OUT] = { all, 0, multicast, broadcast },
                                 .known[OUT] = { true, false, true, true } };
    uint64_t count;

    statistics_take_nic_stats(&nic->stats, &counted);
    statistics_packets(&nic->stats, OUT, UNICAST, &count);
    return count;
}

TEST(a_drivers_unicast_steps_back_only_with_a_discontinuity)
{
    struct nic nic = { 0 };
    uint64_t count;

    poll_nic(&nic, 5, 500); /* the host's share of the port's traffic */
    assert_false(statistics_packets(&nic.stats, OUT, BROADCAST, &count));
    assert_int_equal(sent(&nic, 0, 0, 0), 0); /* while it is down */
    assert_false(was_stamped(&nic));
    assert_int_equal(sent(&nic, 60, 20, 30), 10);
    assert_true(was_stamped(&nic));
    assert_int_equal(sent(&nic, 61, 22, 30), 10);
    assert_int_equal(sent(&nic, 0, 0, 0), 10);
    assert_false(was_stamped(&nic));
    assert_int_equal(sent(&nic, 3, 1, 1), 1);
    assert_true(was_stamped(&nic));
    statistics_clear(&nic.stats);
}

static void switch_sent(struct nic *nic, uint64_t unicast, uint64_t octets)
{
    statistics_take_nic_stats(
        &nic->stats, &(struct nic_stats){ .count[OUT] = { 0, unicast, 2, 3, octets },
                                          .known[OUT] = { false, true, true, true, true } });
}

TEST(a_switch_port_has_its_hardwares_totals_whose_packets_may_wrap)
{
    struct nic nic = { 0 };

    nic.counters.of[IN_OCTETS] = 70;
    poll_nic(&nic, 1, 60);
    switch_sent(&nic, UINT32_MAX, 500 * GIB);
    assert_true(was_stamped(&nic));
    for (uint64_t i = 1; i < 3; i++) {
        poll_nic(&nic, 1 + i, 60 + i);
        switch_sent(&nic, i, 500 * GIB + 200 * i);
        assert_int_equal(statistics_counter(&nic.stats, OUT_OCTETS), 500 * GIB + 200 * i);
        assert_int_equal(statistics_counter(&nic.stats, OUT_PACKETS), 4 * GIB + i + 5);
    }
    assert_int_equal(statistics_counter(&nic.stats, IN_OCTETS), 70);
    assert_false(was_stamped(&nic));
    switch_sent(&nic, 1, 400);
    assert_int_equal(statistics_counter(&nic.stats, OUT_PACKETS), 6);
    assert_true(was_stamped(&nic));
    statistics_clear(&nic.stats);
}

RUN_TESTS(CASE(a_switch_port_has_its_hardwares_totals_whose_packets_may_wrap),
          CASE(only_a_32_bit_kernel_wraps),
          CASE(a_32_bit_kernel_tells_resets_and_wide_counters_from_wraps),
          CASE(a_widened_counter_is_the_true_one),
          CASE(a_reset_between_two_polls_is_seen_in_the_events),
          CASE(a_reading_that_was_overtaken_is_no_reset), CASE(zeros_while_down_cause_no_spike),
          CASE(totals_that_we_never_saw_are_announced),
          CASE(multicasts_that_never_reach_the_host_do_not_stop_unicast),
          CASE(a_drivers_unicast_steps_back_only_with_a_discontinuity))
