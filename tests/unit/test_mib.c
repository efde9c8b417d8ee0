#include "unit.h"

#include "mib/mib.h"
#include "store/one_bridge.h"

#define MAX_INSTANCES 400

struct instance {
    oid name[MAX_OID_LEN];
    size_t length;
};

/* A bridge that is the root of its spanning tree, with one port that has learnt two addresses. */
static void add_bridge(struct store *store)
{
    for (int index = 2; index <= 3; index++) {
        struct link_report report = some_link(index);

        report.info.kind = kind_named(index == 2 ? "bridge" : "veth");
        report.info.stp = index == 2 ? STP_IN_KERNEL : STP_OFF;
        report.info.master = index == 3 ? 2 : 0;
        store_update(store, &report, true);
    }
    for (enum bridge_scope scope = 0; scope < BRIDGE_SCOPES; scope++) {
        struct bridge_reading *reading = xcalloc(1, sizeof *reading);

        *APPEND(reading->bridges, reading->bridge_count) =
            (struct bridge){ 2, .stp = STP_IN_KERNEL };
        *APPEND(reading->ports, reading->port_count) = (struct bridge_port){ 3, 2, .number = 3 };
        *APPEND(reading->fdb.entries, reading->fdb.count) =
            (struct fdb_entry){ { 2, 255, 0, 7, 8, 20 }, .index = 3 };
        *APPEND(reading->fdb.entries, reading->fdb.count) =
            (struct fdb_entry){ { 2, 255, 1, 0, 0, 255 }, .index = 3 };
        one_bridge_merge(reading);
        bridges_take_reading(store, scope, reading);
    }
}

static void fill(struct store *store)
{
    static const int indexes[] = { 1, 7, INT32_MAX };

    store_init(store);
    add_bridge(store);
    for (size_t i = 0; i < COUNT_OF(indexes); i++) {
        struct link_report report = some_link(indexes[i]);

        report.info.master = i == 0 ? INT32_MAX : 0;
        report.info.address = (struct hwaddr){ i == 1 ? 20 : 6, { 2, 255 } };
        report.bonding.bond = (struct bond_state){ .present = i == 2, .lacp = i == 2 };
        report.bonding.member = (struct member_state){ report.info.master, .aggregator = i == 0 };
        report.bonding.details = (struct member_details){ .sampled = i == 0, .lacp = i == 0 };
        report.info.ethernet_framed = i != 1;
        store_update(store, &report, true);
        rows_find(&store->rows, indexes[i])->media.has_settings = true;
    }
}

static size_t walk(const struct mib *mib, struct instance *found)
{
    netsnmp_variable_list variable = { 0 };
    size_t count = 0;

    snmp_set_var_objid(&variable, (oid[]){ 1 }, 1);
    for (; mib_next(mib, &variable, false, NULL, 0); count++) {
        assert_true(count < MAX_INSTANCES);
        memcpy(found[count].name, variable.name, variable.name_length * sizeof(oid));
        found[count].length = variable.name_length;
        if (count)
            assert_true(snmp_oid_compare(found[count - 1].name, found[count - 1].length,
                                         variable.name, variable.name_length) < 0);
    }
    snmp_free_var_internals(&variable);
    return count;
}

static struct instance mutate(uint64_t *seed, struct instance instance)
{
    static const oid numbers[] = {
        0, 1, 2, 6, 7, 8, 20, 255, 256, INT32_MAX, 1U << 31, UINT32_MAX
    };
    size_t extra = random_below(seed, 8) ? random_below(seed, 3) : 60;

    instance.length = 1 + random_below(seed, (unsigned)instance.length);
    while (extra--)
        instance.name[instance.length++] = numbers[random_below(seed, COUNT_OF(numbers))];
    return instance;
}

static int order(const struct instance *a, const struct instance *b)
{
    return snmp_oid_compare(a->name, a->length, b->name, b->length);
}

TEST(a_lookup_from_any_oid_agrees_with_a_plain_list)
{
    struct instance *all = xcalloc(MAX_INSTANCES, sizeof *all);
    struct store store;
    struct mib mib = { .store = &store };
    uint64_t seed = 3;
    size_t count;

    fill(&store);
    count = walk(&mib, all);
    assert_int_equal(count, 3 + 5 * (22 + 19) + 2 * 8 + 2 * 3 + (3 + 1 + 5 + 1) + 2 * (15 + 6) +
                                (3 + 3 + 12 + 10 + 1 + 2 * 3) + (5 + 1 + 2 * 2 + 4 + 5 + 3));
    for (int round = 0; round < 30000; round++) {
        struct instance from = mutate(&seed, all[random_below(&seed, (unsigned)count)]);
        struct instance end = mutate(&seed, all[random_below(&seed, (unsigned)count)]);
        netsnmp_variable_list variable = { 0 };
        bool inclusive = random_below(&seed, 2);
        size_t at = 0;

        while (at < count && order(&all[at], &from) < 0)
            at++;
        snmp_set_var_objid(&variable, from.name, from.length);
        mib_get(&mib, &variable);
        assert_int_equal(variable.type < SNMP_NOSUCHOBJECT, at < count && !order(&all[at], &from));

        at += !inclusive && variable.type < SNMP_NOSUCHOBJECT;
        if (mib_next(&mib, &variable, inclusive, end.name, end.length))
            assert_true(order(&all[at], &end) < 0 &&
                        !snmp_oid_compare(variable.name, variable.name_length, all[at].name,
                                          all[at].length));
        else
            assert_true(at == count || order(&all[at], &end) >= 0);
        snmp_free_var_internals(&variable);
    }
    store_clear(&store);
    free(all);
}

static u_long encoded(enum syntax syntax, uint64_t number)
{
    netsnmp_variable_list variable = { 0 };

    mib_encode(&(struct mib){ .epoch = 100 * SECOND }, syntax, (struct value){ .number = number },
               &variable);
    return (u_long)*variable.val.integer;
}

TEST(numbers_saturate_round_or_wrap_as_their_type_asks)
{
    assert_int_equal(encoded(SYNTAX_GAUGE, 10000000000), UINT32_MAX);
    assert_int_equal(encoded(SYNTAX_MEGAGAUGE, 1499999), 1);
    assert_int_equal(encoded(SYNTAX_MEGAGAUGE, 1500000), 2);
    assert_int_equal(encoded(SYNTAX_MEGAGAUGE, UINT64_MAX), UINT32_MAX);
    assert_int_equal(encoded(SYNTAX_COUNTER32, 0x1234567890), 0x34567890);
    assert_int_equal(encoded(SYNTAX_INSTANT, 99 * SECOND), 0);
    assert_int_equal(encoded(SYNTAX_INSTANT, 103 * SECOND), 300);
}

RUN_TESTS(CASE(a_lookup_from_any_oid_agrees_with_a_plain_list),
          CASE(numbers_saturate_round_or_wrap_as_their_type_asks))
