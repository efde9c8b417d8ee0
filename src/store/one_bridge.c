#include "store/one_bridge.h"

#include <string.h>

#include "store/fdb.h"
#include "util/alloc.h"
#include "util/buf.h"

#define DEFAULT_VLAN 1

/* The kernel's number of a port, within a port identifier. */
#define KERNEL_NUMBER_MASK 0x3ffU

/* Both structs begin with their index. */
static int compare_indexes(const void *a, const void *b)
{
    return COMPARE(*(const int *)a, *(const int *)b);
}

struct bridge *bridge_reading_bridge(const struct bridge_reading *reading, int index)
{
    return search_array(&index, reading->bridges, reading->bridge_count, sizeof *reading->bridges,
                        compare_indexes);
}

struct bridge_port *bridge_reading_port(const struct bridge_reading *reading, int index)
{
    return search_array(&index, reading->ports, reading->port_count, sizeof *reading->ports,
                        compare_indexes);
}

#define PORTS_FOREACH(port, reading)                                                               \
    for (struct bridge_port * (port) = (reading)->ports;                                           \
         (port) && (port) < (reading)->ports + (reading)->port_count; (port)++)

bool bridge_port_is_in(const struct bridge_port *port, unsigned vlan, bool untagged)
{
    if (!port->vlans)
        return vlan == port->pvid;
    return vlan_set_has(untagged ? &port->vlans->untagged : &port->vlans->member, vlan);
}

/* A bridge may have gone between two messages of a dump. */
static void connect_ports(struct bridge_reading *reading)
{
    static const struct bridge gone;

    PORTS_FOREACH(port, reading) {
        const struct bridge_port *peer = bridge_reading_port(reading, port->peer);

        port->bridge = bridge_reading_bridge(reading, port->master);
        if (!port->bridge) {
            port->bridge = &gone;
            port->number = 0;
        }
        port->next_bridge = peer                                           ? peer->master
                            : bridge_reading_bridge(reading, port->parent) ? port->parent
                                                                           : 0;
    }
}

static struct bridge *unfiltered_bridge_of(const struct bridge_reading *reading,
                                           const struct bridge_port *port)
{
    return port->bridge->vlan_filtering ? NULL : bridge_reading_bridge(reading, port->master);
}

/* A bridge over eth0.20 is VLAN 20. One that joins several VLANs is none of them. */
static void take_vlans_from_tags(struct bridge_reading *reading)
{
    PORTS_FOREACH(port, reading) {
        struct bridge *bridge = unfiltered_bridge_of(reading, port);

        if (bridge && port->tag && port->tag <= MAX_VLAN_ID)
            bridge->vlan = !bridge->vlan || bridge->vlan == port->tag ? port->tag : DEFAULT_VLAN;
    }
}

/* A firewall bridge is in the VLAN of the port that its veth leads to. Returns whether any bridge
 * got its VLAN, which it may pass on to the next of a chain. */
static bool take_vlans_from_peers(struct bridge_reading *reading)
{
    bool any = false;

    PORTS_FOREACH(port, reading) {
        struct bridge *bridge = unfiltered_bridge_of(reading, port);
        const struct bridge_port *peer = bridge_reading_port(reading, port->peer);

        if (!bridge || bridge->vlan || !peer)
            continue;
        bridge->vlan = peer->bridge->vlan_filtering ? peer->pvid : peer->bridge->vlan;
        any |= bridge->vlan != 0;
    }
    return any;
}

/* The kernel keeps VLANs for the ports of a bridge without filtering too, but they have no effect.
 */
static void put_ports_in_their_bridges_vlan(struct bridge_reading *reading)
{
    PORTS_FOREACH(port, reading) {
        struct bridge *bridge = unfiltered_bridge_of(reading, port);

        if (!bridge)
            continue;
        bridge->vlan = bridge->vlan ? bridge->vlan : DEFAULT_VLAN;
        port->pvid = bridge->vlan;
        free(port->vlans);
        port->vlans = NULL;
    }
}

static char *list_vlans(const struct bridge_port *port, bool untagged)
{
    unsigned end = port->vlans ? MAX_VLAN_ID : port->pvid;
    struct buf text = { 0 };

    for (unsigned first = port->vlans || !end ? 1 : end; first <= end; first++) {
        unsigned last = first;

        if (!bridge_port_is_in(port, first, untagged))
            continue;
        while (last < end && bridge_port_is_in(port, last + 1, untagged))
            last++;
        buf_printf(&text, "%s%u", text.length ? "," : "", first);
        if (last > first)
            buf_printf(&text, "-%u", last);
        first = last;
    }
    return text.data;
}

static void collect_vlans(struct bridge_reading *reading)
{
    PORTS_FOREACH(port, reading) {
        if (!port->number)
            continue;
        for (size_t i = 0; port->vlans && i < sizeof reading->vlans.bits; i++)
            reading->vlans.bits[i] |= port->vlans->member.bits[i];
        if (port->pvid)
            vlan_set_add(&reading->vlans, port->pvid);
        port->member_text = list_vlans(port, false);
        port->untagged_text = list_vlans(port, true);
    }
}

void one_bridge_merge(struct bridge_reading *reading)
{
    connect_ports(reading);
    take_vlans_from_tags(reading);
    while (take_vlans_from_peers(reading))
        continue;
    put_ports_in_their_bridges_vlan(reading);
    collect_vlans(reading);
    for (size_t i = 0; i < reading->fdb.count; i++)
        reading->fdb.entries[i].port = bridge_reading_port(reading, reading->fdb.entries[i].index);
    fdb_merge(&reading->fdb, &reading->nearest);
}

uint16_t bridge_reading_number(const struct bridge_reading *reading, const struct bridge *bridge,
                               unsigned kernel_number)
{
    PORTS_FOREACH(port, reading) {
        if (port->bridge == bridge && port->kernel_number == kernel_number)
            return port->number;
    }
    return 0;
}

static bool is_same_id(const uint8_t *a, const uint8_t *b)
{
    return memcmp(a, b, BRIDGE_ID_SIZE) == 0;
}

static void renumber_designated_port(const struct bridge_reading *reading, struct bridge_port *port,
                                     const struct bridge *designated)
{
    unsigned id = (unsigned)port->designated_port[0] << 8 | port->designated_port[1];
    unsigned kernel_number = id & KERNEL_NUMBER_MASK;
    bool is_itself = designated == port->bridge && kernel_number == port->kernel_number;

    id &= ~KERNEL_NUMBER_MASK;
    id |= is_itself ? port->number : bridge_reading_number(reading, designated, kernel_number);
    port->designated_port[0] = (uint8_t)(id >> 8);
    port->designated_port[1] = (uint8_t)id;
}

void one_bridge_join_trees(struct bridge_reading *reading, int principal)
{
    const struct bridge *one = bridge_reading_bridge(reading, principal);

    if (!one)
        return;
    PORTS_FOREACH(port, reading) {
        const struct bridge *own = port->bridge;
        const struct bridge *designated = is_same_id(port->designated_bridge, own->id) ? own : one;

        if (is_same_id(port->designated_root, own->id) && !is_same_id(one->root, own->id))
            memcpy(port->designated_root, one->id, BRIDGE_ID_SIZE);
        if (own->stp != STP_IN_KERNEL || !is_same_id(port->designated_bridge, designated->id))
            continue;
        memcpy(port->designated_bridge, one->id, BRIDGE_ID_SIZE);
        renumber_designated_port(reading, port, designated);
    }
}

void bridge_reading_sort(struct bridge_reading *reading)
{
    sort_array(reading->bridges, reading->bridge_count, sizeof *reading->bridges, compare_indexes);
    sort_array(reading->ports, reading->port_count, sizeof *reading->ports, compare_indexes);
}

void bridge_reading_free(struct bridge_reading *reading)
{
    if (!reading)
        return;
    PORTS_FOREACH(port, reading) {
        free(port->vlans);
        free(port->member_text);
        free(port->untagged_text);
    }
    free(reading->bridges);
    free(reading->ports);
    free(reading->fdb.entries);
    free(reading->nearest.entries);
    free(reading);
}
