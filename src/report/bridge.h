/* What the kernel says about its bridges, their ports and their forwarding databases. */
#ifndef IFYANG_REPORT_BRIDGE_H
#define IFYANG_REPORT_BRIDGE_H

#include <stddef.h>

#include "report/bond.h"
#include "util/clock.h"

#define BRIDGE_ID_SIZE 8
#define MAX_VLAN_ID 4094

/* Numbered as the kernel's stp_state. */
enum stp { STP_OFF, STP_IN_KERNEL, STP_IN_USER_SPACE };

struct vlan_set {
    uint8_t bits[(MAX_VLAN_ID + 2) / 8];
};

static inline bool vlan_set_has(const struct vlan_set *set, unsigned vlan)
{
    return set->bits[vlan / 8] >> vlan % 8 & 1;
}

static inline void vlan_set_add(struct vlan_set *set, unsigned vlan)
{
    set->bits[vlan / 8] |= 1U << vlan % 8;
}

/* Times are in hundredths of a second. */
struct bridge {
    int index;
    enum stp stp;
    bool vlan_filtering;
    uint8_t id[BRIDGE_ID_SIZE], root[BRIDGE_ID_SIZE];
    uint16_t priority;
    uint16_t root_port; /* in the kernel's numbering; 0 at the root */
    uint32_t root_cost, max_age, hello_time, forward_delay, ageing_time;

    uint16_t vlan; /* from store/one_bridge.c: the one VLAN that a bridge without filtering is in */
};

struct bridge_port {
    int index, master;
    int peer;      /* of a veth, if it is in our namespace; or 0 */
    int parent;    /* that the port sits on, or 0 */
    uint16_t tag;  /* of a port that is a VLAN link, or 0 */
    bool is_guest; /* a tap or a veth */

    uint8_t state; /* BR_STATE_* */
    uint16_t kernel_number, priority;
    uint32_t cost;
    uint8_t designated_root[BRIDGE_ID_SIZE], designated_bridge[BRIDGE_ID_SIZE];
    uint8_t designated_port[2]; /* a priority of six bits, and a number */
    uint32_t designated_cost;

    uint16_t pvid; /* or 0 */
    struct port_vlans {
        struct vlan_set member, untagged;
    } * vlans; /* NULL if the port is an untagged member of its PVID alone, or of nothing */

    uint16_t number; /* in BRIDGE-MIB; 0 if the port or its bridge is hidden */

    /* From store/one_bridge.c. */
    const struct bridge *bridge;
    int next_bridge; /* another of this host's bridges that the port leads to, or 0 */
    char *member_text, *untagged_text; /* as "1,10-20"; NULL for none */
};

struct fdb_entry {
    uint8_t address[MAC_SIZE];
    uint16_t vlan; /* the kernel gives 0 for a bridge without filtering */
    int index;     /* of the port */
    enum fdb_type { FDB_LEARNED, FDB_STATIC, FDB_LOCAL } type;
    const struct bridge_port *port; /* from store/one_bridge.c */
};

struct fdb {
    struct fdb_entry *entries;
    size_t count;
};

/* The forwarding databases can take far longer to read than the rest, so they are read apart. */
enum bridge_scope { BRIDGE_PORTS, BRIDGE_PORTS_AND_FDB, BRIDGE_SCOPES };

struct bridge_reading {
    instant began, ended;
    size_t messages;        /* about links and addresses, that the kernel sent for it */
    struct bridge *bridges; /* by index */
    size_t bridge_count;
    struct bridge_port *ports; /* likewise */
    size_t port_count;

    /* The kernel's entries, and after store/one_bridge.c those to serve, by VLAN and address. */
    struct fdb fdb;

    /* From store/one_bridge.c. */
    struct fdb nearest;    /* one entry for each address, in their order */
    struct vlan_set vlans; /* those that a numbered port is in */
};

#endif
