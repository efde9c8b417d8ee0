/* Many bridges as one, on a host that is laid out as Proxmox does it. */
#include "unit.h"

#include <linux/neighbour.h>
#include <linux/rtnetlink.h>

#include "kernel/bridge_dump.h"
#include "kernel/netlink.h"
#include "store/fdb.h"
#include "store/one_bridge.h"

enum { VMBR0 = 10, FWBR_A, FWBR_B, VMBR1V20, DOCKER0 };
enum { ETH0 = 20, FWPR_A, FWLN_A, TAP_A, FWPR_B, FWLN_B, TAP_B, ETH1_20, TAP_C, VETH };

static struct bridge_port *add_port(struct bridge_reading *reading, int index, int master, int peer)
{
    struct bridge_port *port = APPEND(reading->ports, reading->port_count);

    *port = (struct bridge_port){ index, master, peer, .number = (uint16_t)index,
                                  .is_guest = index != ETH0 && index != ETH1_20 };
    return port;
}

static void set_vlans(struct bridge_port *port, uint16_t pvid, unsigned first, unsigned last)
{
    port->pvid = pvid;
    port->vlans = xcalloc(1, sizeof *port->vlans);
    vlan_set_add(&port->vlans->member, pvid);
    vlan_set_add(&port->vlans->untagged, pvid);
    while (first <= last)
        vlan_set_add(&port->vlans->member, first++);
}

static struct bridge_reading *proxmox(void)
{
    struct bridge_reading *reading = xcalloc(1, sizeof *reading);

    for (int index = DOCKER0; index >= VMBR0; index--)
        *APPEND(reading->bridges, reading->bridge_count) =
            (struct bridge){ index, .vlan_filtering = index == VMBR0 };
    set_vlans(add_port(reading, ETH0, VMBR0, 0), 1, 3, MAX_VLAN_ID);
    set_vlans(add_port(reading, FWPR_A, VMBR0, FWLN_A), 10, 30, 31);
    set_vlans(add_port(reading, FWPR_B, VMBR0, FWLN_B), 11, 11, 11);
    add_port(reading, FWLN_A, FWBR_A, FWPR_A);
    set_vlans(add_port(reading, TAP_A, FWBR_A, 0), 1, 1, 1);
    add_port(reading, FWLN_B, FWBR_B, FWPR_B);
    add_port(reading, TAP_B, FWBR_B, 0);
    add_port(reading, ETH1_20, VMBR1V20, 0)->tag = 20;
    add_port(reading, TAP_C, VMBR1V20, 0);
    add_port(reading, VETH, DOCKER0, 0);
    bridge_reading_sort(reading);
    return reading;
}

static struct fdb_entry *learn(struct bridge_reading *reading, uint8_t address, uint16_t vlan,
                               int port)
{
    struct fdb_entry *entry = APPEND(reading->fdb.entries, reading->fdb.count);

    *entry = (struct fdb_entry){ { 2, 0, 0, 0, 0, address }, vlan, port, .type = FDB_LEARNED };
    return entry;
}

/* `expected` has "VLAN:ADDRESS>PORT" for each entry. It frees the reading. */
static void assert_fdb(struct bridge_reading *reading, const char *expected,
                       int nearest_to_the_first)
{
    const struct fdb_entry *nearest;
    struct buf text = { 0 };

    one_bridge_merge(reading);
    for (size_t i = 0; i < reading->fdb.count; i++) {
        const struct fdb_entry *entry = &reading->fdb.entries[i];

        buf_printf(&text, "%s%u:%u>%u", i ? " " : "", entry->vlan, entry->address[5],
                   entry->port->number);
    }
    assert_string_equal(buf_text(&text), expected);
    nearest = fdb_find(&reading->nearest, (uint8_t[]){ 2, 0, 0, 0, 0, 1 });
    assert_int_equal(nearest ? nearest->index : 0, nearest_to_the_first);
    buf_free(&text);
    bridge_reading_free(reading);
}

TEST(a_bridge_without_filtering_is_in_the_vlan_that_it_is_joined_to)
{
    struct bridge_reading *reading = proxmox();

    one_bridge_merge(reading);
    assert_int_equal(bridge_reading_port(reading, TAP_A)->pvid, 10);
    assert_int_equal(bridge_reading_port(reading, TAP_B)->pvid, 11);
    assert_int_equal(bridge_reading_port(reading, TAP_C)->pvid, 20);
    assert_int_equal(bridge_reading_port(reading, VETH)->pvid, 1);
    assert_string_equal(bridge_reading_port(reading, ETH0)->member_text, "1,3-4094");
    assert_string_equal(bridge_reading_port(reading, FWPR_A)->untagged_text, "10");
    assert_string_equal(bridge_reading_port(reading, TAP_A)->member_text, "10");
    assert_false(vlan_set_has(&reading->vlans, 2));
    bridge_reading_free(reading);
}

TEST(a_vlan_reaches_the_end_of_a_chain_of_bridges_in_either_order)
{
    enum { BRIDGES = 5 };

    for (int tagged = 1; tagged <= BRIDGES; tagged++) {
        struct bridge_reading *reading = xcalloc(1, sizeof *reading);

        add_port(reading, ETH1_20, tagged, 0)->tag = 20;
        for (int index = 1; index <= BRIDGES; index++)
            *APPEND(reading->bridges, reading->bridge_count) = (struct bridge){ .index = index };
        for (int index = 1; index < BRIDGES; index++) {
            add_port(reading, 100 + index, index, 200 + index);
            add_port(reading, 200 + index, index + 1, 100 + index);
        }
        bridge_reading_sort(reading);
        one_bridge_merge(reading);
        for (size_t i = 0; i < reading->port_count; i++)
            assert_int_equal(reading->ports[i].pvid, 20);
        bridge_reading_free(reading);
    }
}

/* As DSA and vxlan report their own tables, and any link its address filter. */
static void report_self(struct bridge_reading *reading, uint8_t address, uint16_t vlan, int port,
                        uint16_t ndm_state, int destination)
{
    struct ndmsg header = {
        .ndm_family = AF_BRIDGE, .ndm_ifindex = port, .ndm_state = ndm_state, .ndm_flags = NTF_SELF
    };
    struct nl_msg *message = netlink_request(RTM_NEWNEIGH, 0, &header, sizeof header);

    nla_put(message, NDA_LLADDR, MAC_SIZE, (uint8_t[]){ 2, 0, 0, 0, 0, address });
    if (vlan)
        nla_put_u16(message, NDA_VLAN, vlan);
    if (destination)
        nla_put_u32(message, destination, 1);
    bridge_dump_take_entry(nlmsg_hdr(message), reading);
    nlmsg_free(message);
}

TEST(what_a_switch_chip_has_learnt_is_listed)
{
    struct bridge_reading *reading = proxmox();

    report_self(reading, 1, 10, ETH0, NUD_REACHABLE, 0);
    report_self(reading, 2, 10, ETH0, NUD_NOARP, 0);
    learn(reading, 2, 10, ETH0)->type = FDB_STATIC;
    report_self(reading, 3, 4095, TAP_C, NUD_REACHABLE, 0);
    report_self(reading, 4, 1, TAP_C, NUD_REACHABLE, 0);
    report_self(reading, 5, 0, TAP_C, NUD_REACHABLE, 0);
    assert_fdb(reading, "10:1>20 10:2>20 20:3>28 20:4>28 20:5>28", ETH0);
}

TEST(other_tables_of_a_links_own_are_not)
{
    struct bridge_reading *reading = proxmox();

    learn(reading, 1, 0, TAP_C);
    report_self(reading, 1, 10, ETH0, NUD_PERMANENT, 0);
    report_self(reading, 2, 0, VETH, NUD_REACHABLE, NDA_DST);
    report_self(reading, 3, 0, VETH, NUD_NOARP, NDA_NH_ID);
    report_self(reading, 4, 0, 99, NUD_REACHABLE, 0);
    assert_fdb(reading, "20:1>28", TAP_C);
}

TEST(a_guests_address_leads_to_its_tap_in_each_of_its_vlans)
{
    struct bridge_reading *reading = proxmox();

    learn(reading, 1, 30, FWPR_A);
    learn(reading, 1, 31, FWPR_A);
    learn(reading, 1, 0, TAP_A);
    learn(reading, 1, 0, FWLN_B);
    assert_fdb(reading, "30:1>23 31:1>23", TAP_A);
}

TEST(an_address_from_outside_leads_to_the_uplink)
{
    struct bridge_reading *reading = proxmox();

    learn(reading, 1, 0, FWLN_A);
    learn(reading, 1, 10, ETH0);
    learn(reading, 1, 11, ETH0);
    learn(reading, 1, 0, ETH1_20);
    assert_fdb(reading, "10:1>20 11:1>20 20:1>27", ETH0);
}

TEST(a_guest_beats_the_uplink_of_another_bridge_in_its_vlan)
{
    struct bridge_reading *reading = proxmox();

    learn(reading, 1, 20, ETH0);
    learn(reading, 1, 0, TAP_C);
    assert_fdb(reading, "20:1>28", TAP_C);
}

TEST(clones_with_one_address_keep_their_own_vlans)
{
    struct bridge_reading *reading = proxmox();

    learn(reading, 1, 10, FWPR_A);
    learn(reading, 1, 11, FWPR_B);
    learn(reading, 1, 0, TAP_A);
    learn(reading, 1, 0, TAP_B);
    assert_fdb(reading, "10:1>23 11:1>26", TAP_A);
}

TEST(what_is_the_hosts_or_hidden_or_without_effect_is_left_out)
{
    struct bridge_reading *reading = proxmox();

    bridge_reading_port(reading, TAP_A)->number = 0;
    learn(reading, 1, 0, TAP_A);
    learn(reading, 1, 10, FWPR_A);
    learn(reading, 2, 0, VMBR0)->type = FDB_LOCAL;
    learn(reading, 2, 0, FWLN_B);
    learn(reading, 3, 0, ETH0);
    learn(reading, 4, 1, VETH);
    learn(reading, 5, 0, 99);
    learn(reading, 6, 11, FWPR_B);
    assert_fdb(reading, "11:6>24", 0);
}

RUN_TESTS(CASE(a_bridge_without_filtering_is_in_the_vlan_that_it_is_joined_to),
          CASE(a_vlan_reaches_the_end_of_a_chain_of_bridges_in_either_order),
          CASE(what_a_switch_chip_has_learnt_is_listed), CASE(other_tables_of_a_links_own_are_not),
          CASE(a_guests_address_leads_to_its_tap_in_each_of_its_vlans),
          CASE(an_address_from_outside_leads_to_the_uplink),
          CASE(a_guest_beats_the_uplink_of_another_bridge_in_its_vlan),
          CASE(clones_with_one_address_keep_their_own_vlans),
          CASE(what_is_the_hosts_or_hidden_or_without_effect_is_left_out))
