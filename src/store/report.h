/* What the kernel says about a link, in plain C: the input of the store. */
#ifndef IFYANG_STORE_REPORT_H
#define IFYANG_STORE_REPORT_H

#include <stdint.h>

#include "kinds/kind.h"
#include "store/bond.h"
#include "util/clock.h"
#include "util/name.h"

#define KERNEL_ALIAS_SIZE 256

struct hwaddr {
    uint8_t length;     /* 0 for none */
    uint8_t octets[20]; /* InfiniBand has the longest */
};

/* Packets come before octets, by which a wrap of those is judged. */
enum counter {
    IN_PACKETS,
    IN_OCTETS,
    IN_MULTICAST,
    IN_DISCARDS,
    IN_ERRORS,
    OUT_PACKETS,
    OUT_OCTETS,
    OUT_DISCARDS,
    OUT_ERRORS,
    COUNTERS,
};

struct counters {
    uint64_t of[COUNTERS];
};

enum direction { IN, OUT, DIRECTIONS };
enum cast { ALL_CASTS, UNICAST, MULTICAST, BROADCAST, CASTS };

/* Packets by their kind of address, as a NIC's driver counts them. */
struct casts {
    uint64_t count[DIRECTIONS][CASTS];
    bool known[DIRECTIONS][CASTS];
    bool lags; /* until it is asked for these, the driver's other counters are its last read's */
};

/* A setting that may be absent or unknown. */
enum choice { CHOICE_UNSET, CHOICE_YES, CHOICE_NO };

struct media {
    uint64_t speed; /* bits per second; 0 if unknown */
    enum choice full_duplex;
    enum choice auto_negotiation;
};

struct link_info {
    int index;
    char name[NAME_SIZE];
    const struct kind *kind;
    int master;            /* the upper device that it is a port of, or 0 */
    int parent;            /* the lower device that it sits on, or 0 */
    bool parent_elsewhere; /* it sits on a device in another namespace */
    bool admin_up;
    bool carrier;
    bool dormant;
    bool testing;
    bool promiscuous;
    bool connector;
    bool ethernet_framed;
    bool ours; /* we created it */
    uint8_t bond_mode;
    uint16_t vlan_id;
    uint32_t mtu;
    uint32_t carrier_losses;
    uint32_t carrier_transitions;
    struct hwaddr address;
    struct hwaddr permanent_address;
    struct hwaddr broadcast;
};

struct link_report {
    struct link_info info;
    struct counters counters;
    struct bonding bonding;
    instant since;                 /* it was made no earlier */
    char alias[KERNEL_ALIAS_SIZE]; /* any bytes */
    bool unfinished;               /* ours, but its lasting mark is not on it yet */
};

/*
 * The kernel announces these only while the link is up, and says nothing when a layer above makes
 * the link promiscuous by adding an address.
 */
struct details {
    char alias[KERNEL_ALIAS_SIZE];
    int parent;
    uint32_t mtu;
    uint32_t carrier_transitions;
    uint8_t bond_mode;
    bool promiscuous;
};

/* Values that change without an event, and so are fetched when someone reads them. */
enum sample_kind {
    SAMPLE_NONE,
    SAMPLE_COUNTERS,
    SAMPLE_CASTS, /* the counters too */
    SAMPLE_MEDIA,
    SAMPLE_DETAILS,
    SAMPLE_BONDING,
    SAMPLE_KINDS,
};

#define SAMPLE_BATCH 256

struct sample {
    int index;
    char name[NAME_SIZE];
    const struct kind *kind;
    bool valid;
    union {
        struct {
            struct counters counters;
            struct casts casts;
        };
        struct media media;
        struct details details;
        struct bonding bonding;
    };
};

#endif
