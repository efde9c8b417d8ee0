/* What the bonding driver says about a bond and about a member. A link can be both. */
#ifndef IFYANG_REPORT_BOND_H
#define IFYANG_REPORT_BOND_H

#include <stdbool.h>
#include <stdint.h>

#define MAC_SIZE 6

/* Two bits of a port's state, which are numbered from the lowest as in an LACPDU. */
enum { LACP_AGGREGATION = 1 << 2, LACP_SYNCHRONIZATION = 1 << 3 };

/* Numbered as in the kernel. */
enum monitor { MONITOR_UP, MONITOR_GOING_DOWN, MONITOR_DOWN, MONITOR_GOING_UP, MONITORS };

struct lacp_party {
    uint8_t system[MAC_SIZE];
    uint16_t system_priority, key, port, port_priority;
};

struct bond_state {
    bool present;
    bool lacp;
    bool knows_system; /* the actor's, which takes CAP_NET_ADMIN */
    int active_member; /* or 0 */
    uint8_t address[MAC_SIZE];
    uint16_t aggregator; /* of the kernel's several, the one that carries the traffic; or 0 */
    struct lacp_party actor, partner;
};

struct member_state {
    int bond; /* 0 if it is no member */
    bool backup;
    uint8_t monitor;
    uint32_t failures;
    uint16_t aggregator; /* 0 if it has none, and then no states either */
    uint8_t actor_state, partner_state;
};

/* What only a sample has, since it takes a look at the bond too. */
struct member_details {
    bool sampled;
    bool lacp;
    bool selected;      /* its aggregator is the bond's */
    bool knows_parties; /* which takes CAP_NET_ADMIN */
    struct lacp_party actor, partner;
};

struct bonding {
    struct bond_state bond;
    struct member_state member;
    struct member_details details;
};

/* The port carries traffic. One in hot standby, or within updelay, is synchronized but a backup. */
static inline bool member_is_attached(const struct bonding *bonding)
{
    return bonding->details.selected && (bonding->member.actor_state & LACP_SYNCHRONIZATION) &&
           !bonding->member.backup && bonding->member.monitor != MONITOR_DOWN;
}

#endif
