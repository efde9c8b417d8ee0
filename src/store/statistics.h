/*
 * Turns what the kernel and the drivers count into counters that only rise, or else announce a
 * discontinuity. Readings come from events and from samples, which can overtake each other.
 */
#ifndef IFYANG_STORE_STATISTICS_H
#define IFYANG_STORE_STATISTICS_H

#include "report/sample.h"

/* What a NIC's driver counts beyond the kernel's statistics. */
struct driver_totals {
    struct nic_stats nic; /* the last reading */
    bool was_reset;
    bool hidden; /* as in struct statistics */
    uint64_t unicast[DIRECTIONS];
    uint64_t packets_then[DIRECTIONS];
    uint64_t shown[DIRECTIONS]; /* unicast, or a higher estimate */
};

struct statistics {
    struct counters counters;
    uint64_t in_unicast;
    bool hidden; /* it has only read zero, and may have totals that we have yet to see */
    struct stamp discontinuity;
    /* When the last reading was over. One of the two is NEVER, which tells where it came from. */
    instant event_until, sample_until;
    struct driver_totals *driver; /* NULL until the driver has been asked */
};

struct reading {
    const struct counters *counters;
    instant from, until; /* it was made between these */
    bool has_32_bits;    /* by a 32-bit kernel, whose counters may wrap */
};

void statistics_clear(struct statistics *stats);

/* A link's first reading. With `met_before`, an earlier ifyangd may have shown other values. */
void statistics_begin(struct statistics *stats, struct reading reading,
                      const struct link_info *info, bool met_before);

/* Before any sample, goes on from where an earlier ifyangd left the link's statistics, which are
 * copied.
 */
void statistics_resume(struct statistics *stats, const struct statistics *old,
                       const struct link_info *info, bool has_32_bits);

void statistics_take_event(struct statistics *stats, struct reading reading,
                           const struct link_info *info);
void statistics_take_sample(struct statistics *stats, struct reading reading);

/* After the sample that was taken together with them. */
void statistics_take_nic_stats(struct statistics *stats, const struct nic_stats *nic);

/* While the driver cannot be asked, takes all packets since it last was for unicast. */
void statistics_estimate_unicast(struct statistics *stats);

/* The kernel's count, or for a switch port's octets and packets, that of its hardware. */
uint64_t statistics_counter(const struct statistics *stats, enum counter counter);

/* Stores the count, and returns whether anything counts it. */
bool statistics_packets(const struct statistics *stats, enum direction direction,
                        enum packet_type type, uint64_t *count);

#endif
