#include "store/statistics.h"

#include <assert.h>
#include <string.h>

#include "util/alloc.h"

/* The most that a wrap may add to a count of packets between two readings. More is a reset. */
#define PLAUSIBLE_PACKETS (UINT64_C(1) << 28)

/* With segmentation offload, a driver may count this much as one packet. */
#define LARGEST_PACKET (UINT64_C(1) << 19)

static const enum counter packets_of[DIRECTIONS] = { [IN] = IN_PACKETS, [OUT] = OUT_PACKETS };

void statistics_clear(struct statistics *stats)
{
    free(stats->driver);
}

/* ENA and i40e say this while they are down. The kernel still adds its own drops. */
static bool is_blank(const struct counters *counters)
{
    return !counters->of[IN_PACKETS] && !counters->of[IN_OCTETS] && !counters->of[OUT_PACKETS] &&
           !counters->of[OUT_OCTETS];
}

/* Never below zero. */
static uint64_t less(uint64_t whole, uint64_t part)
{
    return whole > part ? whole - part : 0;
}

/* Whether the counter is above its old value, or on a 32-bit kernel above that value's low half. */
static bool has_risen(const struct counters *old, struct reading reading, enum counter counter)
{
    uint64_t raw = reading.counters->of[counter];

    return raw >= (reading.has_32_bits && raw <= UINT32_MAX ? (uint32_t)old->of[counter]
                                                            : old->of[counter]);
}

static bool all_have_risen(const struct counters *old, struct reading reading)
{
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        if (!has_risen(old, reading, counter))
            return false;
    }
    return true;
}

/* Carries the old values forward into `next`. False if no wrap explains a fall, so it is a reset.
 */
static bool advance(const struct counters *old, struct reading reading, struct counters *next)
{
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        uint64_t raw = reading.counters->of[counter];
        bool may_wrap = reading.has_32_bits && raw <= UINT32_MAX;
        uint64_t gain = may_wrap ? (uint32_t)(raw - old->of[counter]) : raw - old->of[counter];
        uint64_t plausible = PLAUSIBLE_PACKETS;

        if (counter == IN_OCTETS || counter == OUT_OCTETS) {
            enum counter packets = packets_of[counter == IN_OCTETS ? IN : OUT];

            plausible = (next->of[packets] - old->of[packets] + 1) * LARGEST_PACKET;
        }
        if (!has_risen(old, reading, counter) && (!may_wrap || gain > plausible))
            return false;
        next->of[counter] = old->of[counter] + gain;
    }
    return true;
}

/* Hardware counts multicasts that never reach the host, so what is left can fall. */
static void move_to(struct statistics *stats, const struct counters *next)
{
    const uint64_t *old = stats->counters.of;

    stats->in_unicast +=
        less(next->of[IN_PACKETS] - old[IN_PACKETS], next->of[IN_MULTICAST] - old[IN_MULTICAST]);
    stats->counters = *next;
}

static void take(struct statistics *stats, struct reading reading)
{
    struct counters next;

    if (stats->hidden && !is_blank(reading.counters)) {
        stats->discontinuity = clock_stamp();
        stats->hidden = false;
    }
    if (!advance(&stats->counters, reading, &next)) {
        next = *reading.counters;
        stats->counters = (struct counters){ 0 };
        stats->in_unicast = 0;
        stats->discontinuity = clock_stamp();
        if (stats->driver)
            stats->driver->was_reset = true;
    }
    move_to(stats, &next);
}

void statistics_begin(struct statistics *stats, struct reading reading,
                      const struct link_info *info, bool met_before)
{
    stats->hidden = !info->admin_up && is_blank(reading.counters);
    move_to(stats, reading.counters);
    stats->event_until = reading.until;
    if (met_before && (stats->counters.of[IN_MULTICAST] || reading.has_32_bits))
        stats->discontinuity = clock_stamp();
}

/* A reading that may be older than the last must not count as a fall. */
static bool may_take(const struct statistics *stats, struct reading reading, instant other_until)
{
    return reading.from >= other_until || all_have_risen(&stats->counters, reading);
}

void statistics_take_event(struct statistics *stats, struct reading reading,
                           const struct link_info *info)
{
    bool blank = is_blank(reading.counters);

    stats->hidden &= !(blank && info->admin_up);
    if ((blank && !(info->admin_up && info->carrier)) ||
        !may_take(stats, reading, stats->sample_until))
        return;
    take(stats, reading);
    stats->event_until = reading.until;
    stats->sample_until = NEVER;
}

void statistics_resume(struct statistics *stats, const struct statistics *old,
                       const struct link_info *info, bool has_32_bits)
{
    const struct counters first = stats->counters;
    struct reading reading = { &first, stats->event_until, stats->event_until, has_32_bits };

    assert(!stats->driver);
    *stats = *old;
    stats->event_until = reading.until;
    if (old->driver)
        stats->driver = memcpy(xcalloc(1, sizeof *old->driver), old->driver, sizeof *old->driver);
    statistics_take_event(stats, reading, info);
    /* Nobody has watched for wraps, and this many packets could hide one. */
    for (enum direction direction = IN; has_32_bits && direction < DIRECTIONS; direction++) {
        enum counter packets = packets_of[direction];

        if (less(stats->counters.of[packets], old->counters.of[packets]) >
            UINT32_MAX / (info->mtu + 64))
            stats->discontinuity = clock_stamp();
    }
}

/* Unlike an event, a sample does not say whether the link was up, so a blank one says nothing. */
void statistics_take_sample(struct statistics *stats, struct reading reading)
{
    if ((is_blank(reading.counters) && !is_blank(&stats->counters)) ||
        !may_take(stats, reading, stats->event_until))
        return;
    take(stats, reading);
    stats->sample_until = reading.until;
    stats->event_until = NEVER;
}

static bool nic_stats_are_blank(const struct nic_stats *nic)
{
    static const struct nic_stats blank;

    return memcmp(nic->count, blank.count, sizeof blank.count) == 0;
}

static bool nic_stats_go_on(const struct nic_stats *old, const struct nic_stats *new)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (int type = 0; type < NIC_COUNTS; type++) {
            if (new->known[direction][type] != old->known[direction][type] ||
                new->count[direction][type] < old->count[direction][type])
                return false;
        }
    }
    return true;
}

/* Switches count packets in 32 bits. While the octets go on, a fall of those is a wrap. */
static struct nic_stats widened(const struct nic_stats *old, struct nic_stats new)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        const uint64_t *was = old->count[direction];
        uint64_t *count = new.count[direction];

        if (!old->known[direction][OCTETS] || count[OCTETS] < was[OCTETS])
            continue;
        for (enum packet_type type = 0; type < PACKET_TYPES; type++) {
            if (count[type] < was[type])
                count[type] = was[type] + (uint32_t)(count[type] - was[type]);
        }
    }
    return new;
}

static bool driver_counts(const struct statistics *stats, enum direction direction, int type)
{
    return stats->driver && stats->driver->nic.known[direction][type];
}

/* From the driver's own count if it has one: a port's multicasts may not all be the host's. */
static void add_unicast(struct statistics *stats, const struct nic_stats *nic,
                        enum direction direction)
{
    struct driver_totals *driver = stats->driver;
    uint64_t packets = stats->counters.of[packets_of[direction]];
    uint64_t gain[PACKET_TYPES];

    for (enum packet_type type = 0; type < PACKET_TYPES; type++)
        gain[type] = nic->count[direction][type] - driver->nic.count[direction][type];
    if (!nic->known[direction][ALL_PACKETS])
        gain[ALL_PACKETS] = packets - driver->packets_then[direction];
    if (!nic->known[direction][UNICAST])
        gain[UNICAST] = less(gain[ALL_PACKETS], gain[MULTICAST] + gain[BROADCAST]);
    driver->unicast[direction] += gain[UNICAST];
    driver->packets_then[direction] = packets;
    if (driver->shown[direction] < driver->unicast[direction])
        driver->shown[direction] = driver->unicast[direction];
}

void statistics_take_nic_stats(struct statistics *stats, const struct nic_stats *nic)
{
    struct driver_totals *driver = stats->driver;
    bool blank = nic_stats_are_blank(nic);
    struct nic_stats next;

    if (!driver)
        driver = stats->driver = xcalloc(1, sizeof *driver);
    if (blank && !nic_stats_are_blank(&driver->nic) && !driver->was_reset)
        return;
    next = widened(&driver->nic, *nic);
    if (driver->was_reset || driver->hidden || !nic_stats_go_on(&driver->nic, &next)) {
        if (!blank || !nic_stats_are_blank(&driver->nic))
            stats->discontinuity = clock_stamp();
        *driver = (struct driver_totals){ 0 };
        next = *nic;
    }
    add_unicast(stats, &next, IN);
    add_unicast(stats, &next, OUT);
    driver->nic = next;
    driver->hidden = blank && !is_blank(&stats->counters); /* as tg3 is while it is down */
}

void statistics_estimate_unicast(struct statistics *stats)
{
    struct driver_totals *driver = stats->driver;

    for (enum direction direction = IN; driver && direction < DIRECTIONS; direction++) {
        uint64_t estimate =
            driver->unicast[direction] +
            less(stats->counters.of[packets_of[direction]], driver->packets_then[direction]);

        if (driver->shown[direction] < estimate)
            driver->shown[direction] = estimate;
    }
}

uint64_t statistics_counter(const struct statistics *stats, enum counter counter)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        const uint64_t *count;

        if (!driver_counts(stats, direction, OCTETS))
            continue;
        count = stats->driver->nic.count[direction];
        if (counter == (direction == IN ? IN_OCTETS : OUT_OCTETS))
            return count[OCTETS];
        if (counter == packets_of[direction])
            return stats->driver->shown[direction] + count[MULTICAST] + count[BROADCAST];
    }
    return stats->counters.of[counter];
}

bool statistics_packets(const struct statistics *stats, enum direction direction,
                        enum packet_type type, uint64_t *count)
{
    *count = 0;
    if (type == UNICAST && driver_counts(stats, direction, MULTICAST))
        *count = stats->driver->shown[direction];
    else if (type == UNICAST)
        *count = direction == IN ? stats->in_unicast : stats->counters.of[OUT_PACKETS];
    else if (driver_counts(stats, direction, type))
        *count = stats->driver->nic.count[direction][type];
    else if (type == MULTICAST && direction == IN)
        *count = stats->counters.of[IN_MULTICAST];
    else
        return false;
    return true;
}
