#include "store/counters.h"

#include <assert.h>
#include <string.h>

#include "util/alloc.h"

/* The most that a wrap may add to a count of packets between two readings. More is a reset. */
#define PLAUSIBLE_PACKETS (UINT64_C(1) << 28)

/* With segmentation offload, a driver may count this much as one packet. */
#define LARGEST_PACKET (UINT64_C(1) << 19)

static const enum counter packets_of[DIRECTIONS] = { [IN] = IN_PACKETS, [OUT] = OUT_PACKETS };

void tally_clear(struct tally *tally)
{
    free(tally->driver);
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

    return raw >=
           (reading.narrow && raw <= UINT32_MAX ? (uint32_t)old->of[counter] : old->of[counter]);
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
        bool may_wrap = reading.narrow && raw <= UINT32_MAX;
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
static void move_to(struct tally *tally, const struct counters *next)
{
    const uint64_t *old = tally->counters.of;

    tally->in_unicast +=
        less(next->of[IN_PACKETS] - old[IN_PACKETS], next->of[IN_MULTICAST] - old[IN_MULTICAST]);
    tally->counters = *next;
}

static void take(struct tally *tally, struct reading reading)
{
    struct counters next;

    if (tally->hidden && !is_blank(reading.counters)) {
        tally->discontinuity = clock_stamp();
        tally->hidden = false;
    }
    if (!advance(&tally->counters, reading, &next)) {
        next = *reading.counters;
        tally->counters = (struct counters){ 0 };
        tally->in_unicast = 0;
        tally->discontinuity = clock_stamp();
        if (tally->driver)
            tally->driver->was_reset = true;
    }
    move_to(tally, &next);
}

void tally_begin(struct tally *tally, struct reading reading, const struct link_info *info,
                 bool met_before)
{
    tally->hidden = !info->admin_up && is_blank(reading.counters);
    move_to(tally, reading.counters);
    tally->event_until = reading.until;
    if (met_before && (tally->counters.of[IN_MULTICAST] || reading.narrow))
        tally->discontinuity = clock_stamp();
}

/* A reading that may be older than the last must not count as a fall. */
static bool may_take(const struct tally *tally, struct reading reading, instant other_until)
{
    return reading.from >= other_until || all_have_risen(&tally->counters, reading);
}

void tally_take_event(struct tally *tally, struct reading reading, const struct link_info *info)
{
    bool blank = is_blank(reading.counters);

    tally->hidden &= !(blank && info->admin_up);
    if ((blank && !(info->admin_up && info->carrier)) ||
        !may_take(tally, reading, tally->sample_until))
        return;
    take(tally, reading);
    tally->event_until = reading.until;
    tally->sample_until = NEVER;
}

void tally_resume(struct tally *tally, const struct tally *old, const struct link_info *info,
                  bool narrow)
{
    const struct counters first = tally->counters;
    struct reading reading = { &first, tally->event_until, tally->event_until, narrow };

    assert(!tally->driver);
    *tally = *old;
    tally->event_until = reading.until;
    if (old->driver)
        tally->driver = memcpy(xcalloc(1, sizeof *old->driver), old->driver, sizeof *old->driver);
    tally_take_event(tally, reading, info);
    /* Nobody has watched for wraps, and this many packets could hide one. */
    for (enum direction direction = IN; narrow && direction < DIRECTIONS; direction++) {
        enum counter packets = packets_of[direction];

        if (less(tally->counters.of[packets], old->counters.of[packets]) >
            UINT32_MAX / (info->mtu + 64))
            tally->discontinuity = clock_stamp();
    }
}

/* Unlike an event, a sample does not say whether the link was up, so a blank one says nothing. */
void tally_take_sample(struct tally *tally, struct reading reading)
{
    if ((is_blank(reading.counters) && !is_blank(&tally->counters)) ||
        !may_take(tally, reading, tally->event_until))
        return;
    take(tally, reading);
    tally->sample_until = reading.until;
    tally->event_until = NEVER;
}

static bool casts_are_blank(const struct casts *casts)
{
    static const struct casts blank;

    return memcmp(casts->count, blank.count, sizeof blank.count) == 0;
}

static bool casts_go_on(const struct casts *old, const struct casts *new)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (enum cast cast = 0; cast < CASTS; cast++) {
            if (new->known[direction][cast] != old->known[direction][cast] ||
                new->count[direction][cast] < old->count[direction][cast])
                return false;
        }
    }
    return true;
}

static bool driver_counts(const struct tally *tally, enum direction direction, enum cast cast)
{
    return tally->driver && tally->driver->casts.known[direction][cast];
}

/* From the driver's own count if it has one: a port's multicasts may not all be the host's. */
static void add_unicast(struct tally *tally, const struct casts *casts, enum direction direction)
{
    struct driver_tally *driver = tally->driver;
    uint64_t packets = tally->counters.of[packets_of[direction]];
    uint64_t gain[CASTS];

    for (enum cast cast = 0; cast < CASTS; cast++)
        gain[cast] = casts->count[direction][cast] - driver->casts.count[direction][cast];
    if (!casts->known[direction][ALL_CASTS])
        gain[ALL_CASTS] = packets - driver->packets_then[direction];
    if (!casts->known[direction][UNICAST])
        gain[UNICAST] = less(gain[ALL_CASTS], gain[MULTICAST] + gain[BROADCAST]);
    driver->unicast[direction] += gain[UNICAST];
    driver->packets_then[direction] = packets;
    if (driver->shown[direction] < driver->unicast[direction])
        driver->shown[direction] = driver->unicast[direction];
}

void tally_take_casts(struct tally *tally, const struct casts *casts)
{
    struct driver_tally *driver = tally->driver;
    bool blank = casts_are_blank(casts);

    if (!driver)
        driver = tally->driver = xcalloc(1, sizeof *driver);
    if (blank && !casts_are_blank(&driver->casts) && !driver->was_reset)
        return;
    if (driver->was_reset || driver->hidden || !casts_go_on(&driver->casts, casts)) {
        if (!blank || !casts_are_blank(&driver->casts))
            tally->discontinuity = clock_stamp();
        *driver = (struct driver_tally){ 0 };
    }
    add_unicast(tally, casts, IN);
    add_unicast(tally, casts, OUT);
    driver->casts = *casts;
    driver->hidden = blank && !is_blank(&tally->counters); /* as tg3 is while it is down */
}

void tally_estimate_unicast(struct tally *tally)
{
    struct driver_tally *driver = tally->driver;

    for (enum direction direction = IN; driver && direction < DIRECTIONS; direction++) {
        uint64_t estimate =
            driver->unicast[direction] +
            less(tally->counters.of[packets_of[direction]], driver->packets_then[direction]);

        if (driver->shown[direction] < estimate)
            driver->shown[direction] = estimate;
    }
}

bool tally_packets(const struct tally *tally, enum direction direction, enum cast cast,
                   uint64_t *count)
{
    *count = 0;
    if (cast == UNICAST && driver_counts(tally, direction, MULTICAST))
        *count = tally->driver->shown[direction];
    else if (cast == UNICAST)
        *count = direction == IN ? tally->in_unicast : tally->counters.of[OUT_PACKETS];
    else if (driver_counts(tally, direction, cast))
        *count = tally->driver->casts.count[direction][cast];
    else if (cast == MULTICAST && direction == IN)
        *count = tally->counters.of[IN_MULTICAST];
    else
        return false;
    return true;
}
