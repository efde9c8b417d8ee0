/* What the kernel says about a link only when it is asked, in plain C. */
#ifndef IFYANG_REPORT_SAMPLE_H
#define IFYANG_REPORT_SAMPLE_H

#include "report/link.h"

enum direction { IN, OUT, DIRECTIONS };
enum packet_type { ALL_PACKETS, UNICAST, MULTICAST, BROADCAST, PACKET_TYPES };
enum { OCTETS = PACKET_TYPES, NIC_COUNTS };

/*
 * Packets by their kind of address, as a NIC's driver counts them. Only a switch port has octets,
 * as the kernel may count just the traffic of such a port that passes through the CPU.
 */
struct nic_stats {
    uint64_t count[DIRECTIONS][NIC_COUNTS];
    bool known[DIRECTIONS][NIC_COUNTS];
    bool lags; /* until it is asked for these, the driver's other counters are its last read's */
};

#define MEGABIT UINT64_C(1000000)

struct media {
    uint64_t speed;         /* bits per second; 0 if unknown */
    uint64_t ethtool_speed; /* the same, also where kernel/speed.h knows better */
    enum choice full_duplex;
    enum choice auto_negotiation;
    enum pause_mode negotiated_pause;
    bool can_do_half_duplex;
    bool has_settings; /* the driver has link settings, even if it knows no speed now */
};

/* The kernel announces these only while the link is up. */
struct details {
    char alias[KERNEL_ALIAS_SIZE];
    int parent;
    uint32_t mtu;
    uint32_t carrier_transitions;
    uint8_t bond_mode;
};

/* Values that change without an event, and so are fetched when someone reads them. */
enum sample_kind {
    SAMPLE_NONE,
    SAMPLE_COUNTERS,
    SAMPLE_NIC_STATS, /* the counters too */
    SAMPLE_ETHERNET,  /* likewise */
    SAMPLE_MEDIA,
    SAMPLE_DETAILS,
    SAMPLE_PROMISCUITY, /* which has no event when an upper link, even elsewhere, adds an address */
    SAMPLE_BONDING,
    SAMPLE_KINDS,
};

#define SAMPLE_BATCH 256

struct sample {
    int index;
    char name[NAME_SIZE];
    const struct kind *kind;
    bool is_virtual; /* it has no device */
    bool valid;
    union {
        struct {
            struct counters counters;
            struct nic_stats nic;
            struct ethernet ethernet;
            bool has_ethernet; /* which /proc/net/dev lacks */
        };
        struct media media;
        struct details details;
        bool promiscuous;
        struct bonding bonding;
    };
};

#endif
