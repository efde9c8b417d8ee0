/* What the kernel says about a link, in plain C: the input of the store. */
#ifndef IFYANG_REPORT_LINK_H
#define IFYANG_REPORT_LINK_H

#include <stddef.h>
#include <stdint.h>

#include "report/bond.h"
#include "report/ethernet.h"
#include "util/clock.h"
#include "util/name.h"

#define KERNEL_ALIAS_SIZE 256

struct kind;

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

/* A setting that may be absent or unknown. */
enum choice { CHOICE_UNSET, CHOICE_YES, CHOICE_NO };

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
    uint8_t stp;       /* of a bridge; see report/bridge.h */
    uint16_t hardware; /* ARPHRD_* */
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
    struct ethernet ethernet;
    struct bonding bonding;
    instant since;                 /* it was made no earlier */
    char alias[KERNEL_ALIAS_SIZE]; /* any bytes */
    bool unfinished;               /* ours, but its lasting mark is not on it yet */
};

#endif
