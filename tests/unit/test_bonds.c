#include "unit.h"

#include "kernel/lacp.h"
#include "mib/mib.h"
#include "store/sample.h"

#define BOND 5
#define LAG_OBJECTS 1, 2, 840, 10006, 300, 43, 1

static void add_member(struct store *store, int index, uint8_t state)
{
    struct link_report report = some_link(index);
    struct sample sample = { .index = index, .valid = true };

    report.info.master = BOND;
    report.bonding.member = (struct member_state){ BOND, .backup = !(state & 0x20), .aggregator = 1,
                                                   .actor_state = state };
    store_update(store, &report, true);
    sample.bonding = report.bonding;
    sample.bonding.details =
        (struct member_details){ .sampled = true, .lacp = true, .selected = true };
    store_take_samples(store, SAMPLE_BONDING, &sample, 1, clock_now());
}

static void start(struct store *store)
{
    struct link_report report = some_link(BOND);

    store_init(store);
    mib_prepare_store(store);
    report.bonding.bond = (struct bond_state){ .present = true, .lacp = true };
    store_update(store, &report, true);
}

static netsnmp_variable_list *port_list(struct store *store)
{
    static const oid name[] = { LAG_OBJECTS, 1, 2, 1, 1, BOND };
    netsnmp_variable_list *variable = NULL;

    snmp_varlist_add_variable(&variable, name, COUNT_OF(name), ASN_NULL, NULL, 0);
    mib_get(&(struct mib){ .store = store }, variable);
    return variable;
}

TEST(a_port_list_has_the_attached_ports_or_is_not_there)
{
    netsnmp_variable_list *list;
    struct store store;

    start(&store);
    add_member(&store, 8, 0x3f);
    add_member(&store, 9, 0x3f);
    add_member(&store, 10, 0x0f); /* its partner keeps it in standby */
    add_member(&store, 70000, 0x47);
    list = port_list(&store);
    assert_int_equal(list->val_len, 2);
    assert_memory_equal(list->val.string, "\x01\x80", 2);
    snmp_free_varbind(list);

    add_member(&store, 70000, 0x3f);
    list = port_list(&store);
    assert_int_equal(list->type, SNMP_NOSUCHINSTANCE);
    snmp_free_varbind(list);
    store_clear(&store);
}

TEST(only_a_change_of_a_cell_moves_the_time)
{
    struct store store;

    start(&store);
    add_member(&store, 8, 0x3f);
    store.bonds.changed = NEVER;
    add_member(&store, 8, 0x3f);
    assert_true(store.bonds.changed == NEVER);
    add_member(&store, 8, 0x47);
    assert_true(store.bonds.changed != NEVER);
    store.bonds.changed = NEVER;
    store_remove(&store, 8);
    assert_true(store.bonds.changed != NEVER);
    store_clear(&store);
}

TEST(a_member_never_gets_the_parties_of_the_next)
{
    static const char text[] =
        "\nSlave Interface: e1\nAggregator ID: N/A\n"
        "\nSlave Interface: e10\ndetails actor lacp pdu:\n    system priority: 1\n"
        "    system mac address: 02:00:00:00:00:02\n    port key: 3\n    port priority: 4\n"
        "    port number: 5\ndetails partner lacp pdu:\n    system priority: 6\n"
        "    system mac address: 02:00:00:00:00:07\n    oper key: 8\n    port priority: 9\n"
        "    port number: 10\n";
    const struct lacp_party parties[] = { { { 2, 0, 0, 0, 0, 2 }, 1, 3, 5, 4 },
                                          { { 2, 0, 0, 0, 0, 7 }, 6, 8, 10, 9 } };
    struct member_details details = { 0 };

    assert_false(lacp_parse(text, "e1", &details));
    assert_false(lacp_parse(text, "e", &details));
    assert_true(lacp_parse(text, "e10", &details));
    assert_memory_equal(&details.actor, &parties[0], sizeof *parties);
    assert_memory_equal(&details.partner, &parties[1], sizeof *parties);
}

RUN_TESTS(CASE(a_port_list_has_the_attached_ports_or_is_not_there),
          CASE(only_a_change_of_a_cell_moves_the_time),
          CASE(a_member_never_gets_the_parties_of_the_next))
