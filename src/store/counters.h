/*
 * Turns what the kernel and the drivers count into counters that only rise, or else announce a
 * discontinuity. Readings come from events and from samples, which can overtake each other.
 */
#ifndef IFYANG_STORE_COUNTERS_H
#define IFYANG_STORE_COUNTERS_H

#include "report/sample.h"

/* What a NIC's driver counts beyond the kernel's statistics. */
struct driver_tally {
    struct casts casts; /* the last reading */
    bool was_reset;
    bool hidden; /* as in struct tally */
    uint64_t unicast[DIRECTIONS];
    uint64_t packets_then[DIRECTIONS];
    uint64_t shown[DIRECTIONS]; /* unicast, or a higher estimate */
};

struct tally {
    struct counters counters;
    uint64_t in_unicast;
    bool hidden; /* it has only read zero, and may have totals that we have yet to see */
    struct stamp discontinuity;
    /* When the last reading was over. One of the two is NEVER, which tells where it came from. */
    instant event_until, sample_until;
    struct driver_tally *driver; /* NULL until the driver has been asked */
};

struct reading {
    const struct counters *counters;
    instant from, until; /* it was made between these */
    bool narrow;         /* by a 32-bit kernel, whose counters may wrap */
};

void tally_clear(struct tally *tally);

/* A link's first reading. With `met_before`, an earlier ifyangd may have shown other values. */
void tally_begin(struct tally *tally, struct reading reading, const struct link_info *info,
                 bool met_before);

/* Before any sample, goes on from where an earlier ifyangd left the link's tally, which is copied.
 */
void tally_resume(struct tally *tally, const struct tally *old, const struct link_info *info,
                  bool narrow);

void tally_take_event(struct tally *tally, struct reading reading, const struct link_info *info);
void tally_take_sample(struct tally *tally, struct reading reading);

/* After the sample that was taken together with them. */
void tally_take_casts(struct tally *tally, const struct casts *casts);

/* While the driver cannot be asked, takes all packets since it last was for unicast. */
void tally_estimate_unicast(struct tally *tally);

/* Stores the count, and returns whether anything counts it. */
bool tally_packets(const struct tally *tally, enum direction direction, enum cast cast,
                   uint64_t *count);

#endif
