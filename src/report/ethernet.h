/* What IEEE 802.3 has a MAC count, and its flow control, as in EtherLike-MIB (RFC 3635). */
#ifndef IFYANG_REPORT_ETHERNET_H
#define IFYANG_REPORT_ETHERNET_H

#include <stdbool.h>
#include <stdint.h>

enum ethernet_counter {
    ALIGNMENT_ERRORS,
    FCS_ERRORS,
    SINGLE_COLLISIONS,
    MULTIPLE_COLLISIONS,
    SQE_TEST_ERRORS,
    DEFERRED_TRANSMISSIONS,
    LATE_COLLISIONS,
    EXCESSIVE_COLLISIONS,
    MAC_TRANSMIT_ERRORS,
    CARRIER_SENSE_ERRORS,
    FRAME_TOO_LONGS,
    MAC_RECEIVE_ERRORS,
    SYMBOL_ERRORS,
    IN_PAUSE_FRAMES,
    OUT_PAUSE_FRAMES,
    ETHERNET_COUNTERS,
};

/* Those that the kernel's own statistics have for every link, as a bit for each. */
#define KERNEL_ETHERNET_COUNTERS                                                                   \
    (1U << ALIGNMENT_ERRORS | 1U << FCS_ERRORS | 1U << MAC_TRANSMIT_ERRORS |                       \
     1U << CARRIER_SENSE_ERRORS | 1U << MAC_RECEIVE_ERRORS)

/* Those that it has only if the link can do half duplex. Other links count discards in them. */
#define KERNEL_COLLISION_COUNTERS                                                                  \
    (1U << SQE_TEST_ERRORS | 1U << LATE_COLLISIONS | 1U << EXCESSIVE_COLLISIONS)

/* Numbered as in dot3PauseAdminMode. */
enum pause_mode { PAUSE_UNKNOWN, PAUSE_OFF, PAUSE_SENDS, PAUSE_OBEYS, PAUSE_BOTH };

struct ethernet {
    uint64_t count[ETHERNET_COUNTERS];
    uint16_t known; /* a bit for each of those */
    bool pause_is_negotiated;
    enum pause_mode pause; /* as it is set */
};

#endif
