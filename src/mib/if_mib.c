/* IF-MIB (RFC 2863) and IF-INVERTED-STACK-MIB (RFC 2864), mapped as in RFC 8343 section 4. */
#include "mib/if_mib.h"

#include "mib/accessor.h"
#include "mib/compat.h"
#include "mib/table.h"

enum { ROW_STATUS_ACTIVE = 1 };
enum { RCV_ADDRESS_STATUS = 2, RCV_ADDRESS_TYPE = 3 };
enum { STORAGE_VOLATILE = 2, STORAGE_NON_VOLATILE = 3 };

static struct value stamped(struct stamp stamp)
{
    return (struct value){ stamp.when != NEVER, (uint64_t)stamp.when, .date = stamp.date };
}

static struct value counter(const struct link *link, enum counter which)
{
    return number(statistics_counter(&link->stats, which));
}

static struct value packets(const struct link *link, enum direction direction,
                            enum packet_type type)
{
    struct value value = { 0 };

    value.present = statistics_packets(&link->stats, direction, type, &value.number);
    return value;
}

static struct value not_unicast(const struct link *link, enum direction direction)
{
    return number(packets(link, direction, MULTICAST).number +
                  packets(link, direction, BROADCAST).number);
}

static struct value alias(const struct link *link, enum compat compat)
{
    return named(0, link_saved_description(link));
}

/* clang-format off */
ACCESSOR(if_index,      number((uint64_t)link->info.index))
ACCESSOR(name,          named(0, link->info.name))
ACCESSOR(description,   named(0, link_description(link)))
ACCESSOR(type,          named((uint64_t)link->info.kind->type->number,
                              link->info.kind->type->identity))
ACCESSOR(mtu,           number(link->info.mtu))
ACCESSOR(speed,         nonzero(link_speed(link)))
ACCESSOR(address,       named(link->info.address.length,
                              link->info.address.length ? (const char *)link->info.address.octets
                                                        : NULL))
ACCESSOR(admin_status,  link->info.admin_up ? named(1, "up") : named(2, "down"))
ACCESSOR(oper_status,   named(link->oper, oper_name(link->oper)))
ACCESSOR(trap_enable,   link_traps_enabled(link) ? named(1, "enabled") : named(2, "disabled"))
ACCESSOR(promiscuous,   truth(link->info.promiscuous))
ACCESSOR(connector,     truth(link->info.connector))
ACCESSOR(last_change,   stamped(link->last_change))
ACCESSOR(discontinuity, stamped(link->stats.discontinuity))
ACCESSOR(in_octets,     counter(link, IN_OCTETS))
ACCESSOR(in_unicast,    packets(link, IN, UNICAST))
ACCESSOR(in_multicast,  packets(link, IN, MULTICAST))
ACCESSOR(in_broadcast,  packets(link, IN, BROADCAST))
ACCESSOR(in_others,     not_unicast(link, IN))
ACCESSOR(in_discards,   counter(link, IN_DISCARDS))
ACCESSOR(in_errors,     counter(link, IN_ERRORS))
ACCESSOR(out_octets,    counter(link, OUT_OCTETS))
ACCESSOR(out_unicast,   packets(link, OUT, UNICAST))
ACCESSOR(out_multicast, packets(link, OUT, MULTICAST))
ACCESSOR(out_broadcast, packets(link, OUT, BROADCAST))
ACCESSOR(out_others,    not_unicast(link, OUT))
ACCESSOR(out_discards,  counter(link, OUT_DISCARDS))
ACCESSOR(out_errors,    counter(link, OUT_ERRORS))
ACCESSOR(not_counted,   nonzero(0))

#define APART(column, object, leaf, syntax, get, needs, in_mib) \
    { leaf, #object, column, false, SYNTAX_##syntax, SAMPLE_##needs, get, in_mib }
#define ROW(column, object, leaf, syntax, get, needs) APART(column, object, leaf, syntax, get, needs, NULL)
#define STATS(leaf) "statistics/" leaf

const struct mapping if_table[] = {
    ROW( 1, ifIndex,            "if-index",                 INTEGER,   if_index,     NONE),
    ROW( 2, ifDescr,            NULL,                       STRING,    name,         NONE),
    APART(3, ifType,            "type",                     ENUM,      type,         NONE, compat_type),
    ROW( 4, ifMtu,              NULL,                       INTEGER,   mtu,          DETAILS),
    APART(5, ifSpeed,           "speed",                    GAUGE,     speed,        MEDIA, compat_speed),
    ROW( 6, ifPhysAddress,      "phys-address",             ADDRESS,   address,      NONE),
    ROW( 7, ifAdminStatus,      "admin-status",             ENUM,      admin_status, NONE),
    APART(8, ifOperStatus,      "oper-status",              ENUM,      oper_status,  NONE, compat_status),
    ROW( 9, ifLastChange,       "last-change",              INSTANT,   last_change,  NONE),
    ROW(10, ifInOctets,         NULL,                       COUNTER32, in_octets,    COUNTERS),
    ROW(11, ifInUcastPkts,      NULL,                       COUNTER32, in_unicast,   NIC_STATS),
    ROW(12, ifInNUcastPkts,     NULL,                       COUNTER32, in_others,    NIC_STATS),
    ROW(13, ifInDiscards,       STATS("in-discards"),       COUNTER32, in_discards,  COUNTERS),
    ROW(14, ifInErrors,         STATS("in-errors"),         COUNTER32, in_errors,    COUNTERS),
    ROW(15, ifInUnknownProtos,  NULL,                       COUNTER32, not_counted,  NONE),
    ROW(16, ifOutOctets,        NULL,                       COUNTER32, out_octets,   COUNTERS),
    ROW(17, ifOutUcastPkts,     NULL,                       COUNTER32, out_unicast,  NIC_STATS),
    ROW(18, ifOutNUcastPkts,    NULL,                       COUNTER32, out_others,   NIC_STATS),
    ROW(19, ifOutDiscards,      STATS("out-discards"),      COUNTER32, out_discards, COUNTERS),
    ROW(20, ifOutErrors,        STATS("out-errors"),        COUNTER32, out_errors,   COUNTERS),
    ROW(21, ifOutQLen,          NULL,                       GAUGE,     not_counted,  NONE),
    ROW(22, ifSpecific,         NULL,                       NO_OID,    not_counted,  NONE),
};

const struct mapping if_x_table[] = {
    ROW( 1, ifName,               "name",                      STRING,    name,         NONE),
    ROW( 2, ifInMulticastPkts,    NULL,                        COUNTER32, in_multicast, NIC_STATS),
    ROW( 3, ifInBroadcastPkts,    NULL,                        COUNTER32, in_broadcast, NIC_STATS),
    ROW( 4, ifOutMulticastPkts,   NULL,                        COUNTER32, out_multicast, NIC_STATS),
    ROW( 5, ifOutBroadcastPkts,   NULL,                        COUNTER32, out_broadcast, NIC_STATS),
    ROW( 6, ifHCInOctets,         STATS("in-octets"),          COUNTER64, in_octets,    COUNTERS),
    ROW( 7, ifHCInUcastPkts,      STATS("in-unicast-pkts"),    COUNTER64, in_unicast,   NIC_STATS),
    ROW( 8, ifHCInMulticastPkts,  STATS("in-multicast-pkts"),  COUNTER64, in_multicast, NIC_STATS),
    ROW( 9, ifHCInBroadcastPkts,  STATS("in-broadcast-pkts"),  COUNTER64, in_broadcast, NIC_STATS),
    ROW(10, ifHCOutOctets,        STATS("out-octets"),         COUNTER64, out_octets,   COUNTERS),
    ROW(11, ifHCOutUcastPkts,     STATS("out-unicast-pkts"),   COUNTER64, out_unicast,  NIC_STATS),
    ROW(12, ifHCOutMulticastPkts, STATS("out-multicast-pkts"), COUNTER64, out_multicast, NIC_STATS),
    ROW(13, ifHCOutBroadcastPkts, STATS("out-broadcast-pkts"), COUNTER64, out_broadcast, NIC_STATS),
    ROW(14, ifLinkUpDownTrapEnable, "link-up-down-trap-enable", ENUM,     trap_enable,  DETAILS),
    APART(15, ifHighSpeed,        "speed",                     MEGAGAUGE, speed,        MEDIA, compat_high_speed),
    ROW(16, ifPromiscuousMode,    NULL,                        INTEGER,   promiscuous,  PROMISCUITY),
    ROW(17, ifConnectorPresent,   NULL,                        INTEGER,   connector,    NONE),
    APART(18, ifAlias,            "description",               STRING,    description,  DETAILS, alias),
    ROW(19, ifCounterDiscontinuityTime,
                                  STATS("discontinuity-time"), INSTANT,   discontinuity, NIC_STATS),
};

static const struct mapping if_stack_table[] = {
    ROW(3, ifStackTable, "higher-layer-if", HIGHER, NULL, NONE),
    ROW(3, ifStackTable, "lower-layer-if",  LOWER,  NULL, NONE),
};
/* clang-format on */

static bool read_if_number(const struct mib *mib, const struct mib_cell *cell,
                           netsnmp_variable_list *variable)
{
    return mib_set_number(mib, SYNTAX_INTEGER, mib->store->rows.count, variable);
}

static bool read_table_change(const struct mib *mib, const struct mib_cell *cell,
                              netsnmp_variable_list *variable)
{
    return mib_set_number(mib, SYNTAX_INSTANT, (uint64_t)mib->store->table_changed, variable);
}

static void refresh_layers(const struct mib *mib)
{
    if (!mib->stale)
        store_refresh_layers(mib->store, mib->max_age);
}

static bool read_stack_change(const struct mib *mib, const struct mib_cell *cell,
                              netsnmp_variable_list *variable)
{
    refresh_layers(mib);
    return mib_set_number(mib, SYNTAX_INSTANT, (uint64_t)mib->store->stack_changed, variable);
}

static bool seek_link(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return mib_row_of_link(rows_from(&mib->store->rows, least(from, length, 0, 1)), row);
}

static bool read_column(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    const struct mapping *column = mib_column(cell->region, cell->column);

    mib_refresh(mib, cell->row.data, column->needs);
    mib_encode(mib, column->syntax, mib_cell(mib, column, cell->row.data), variable);
    return true;
}

static bool seek_layer(const struct mib *mib, bool inverted, const oid *from, size_t length,
                       struct mib_row *row)
{
    int found[2];

    refresh_layers(mib);
    if (!stack_row_from(&mib->store->stack, inverted, least(from, length, 0, 2),
                        least(from, length, 1, 2), found))
        return false;
    row->index[0] = (oid)found[0];
    row->index[1] = (oid)found[1];
    row->length = 2;
    return true;
}

static bool seek_stack(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return seek_layer(mib, false, from, length, row);
}

static bool seek_inverted(const struct mib *mib, const oid *from, size_t length,
                          struct mib_row *row)
{
    return seek_layer(mib, true, from, length, row);
}

static bool read_active(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    return mib_set_number(mib, SYNTAX_INTEGER, ROW_STATUS_ACTIVE, variable);
}

struct wanted_index {
    const oid *index;
    size_t length;
};

static void index_address(const struct rcv_address_row *address, struct mib_row *row)
{
    row->index[0] = (oid)address->index;
    row->index[1] = address->address.length;
    row->length = 2;
    for (size_t i = 0; i < address->address.length; i++)
        row->index[row->length++] = address->address.octets[i];
}

static int compare_to_address(const void *key, const void *address)
{
    const struct wanted_index *wanted = key;
    struct mib_row row;

    index_address(address, &row);
    return snmp_oid_compare(wanted->index, wanted->length, row.index, row.length);
}

static bool seek_address(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    const struct rcv_address_table *table = rcv_address_current(mib->store);
    struct wanted_index wanted = { from, length };
    size_t at =
        lower_bound(&wanted, table->rows, table->count, sizeof *table->rows, compare_to_address);

    while (at < table->count && !rows_find(&mib->store->rows, table->rows[at].index))
        at++;
    if (at == table->count)
        return false;
    index_address(&table->rows[at], row);
    row->data = &table->rows[at];
    return true;
}

static bool read_address(const struct mib *mib, const struct mib_cell *cell,
                         netsnmp_variable_list *variable)
{
    const struct rcv_address_row *address = cell->row.data;
    unsigned storage = address->permanent ? STORAGE_NON_VOLATILE : STORAGE_VOLATILE;

    return mib_set_number(mib, SYNTAX_INTEGER,
                          cell->column == RCV_ADDRESS_TYPE ? storage : ROW_STATUS_ACTIVE, variable);
}

/* clang-format off */
static const struct mib_subtree subtrees[] = {
    SCALAR(ifNumber,          1, read_if_number, MIB_2, 2),
    TABLE(ifTable,            1, 22, seek_link, read_column, MAPPED(if_table), MIB_2, 2, 2),
    TABLE(ifXTable,           1, 19, seek_link, read_column, MAPPED(if_x_table), MIB_2, 31, 1, 1),
    TABLE(ifStackTable,       3, 3, seek_stack, read_active, MAPPED(if_stack_table), MIB_2, 31, 1, 2),
    TABLE(ifRcvAddressTable,  RCV_ADDRESS_STATUS, RCV_ADDRESS_TYPE, seek_address, read_address,
                              UNMAPPED, MIB_2, 31, 1, 4),
    SCALAR(ifTableLastChange, 5, read_table_change, MIB_2, 31, 1),
    SCALAR(ifStackLastChange, 6, read_stack_change, MIB_2, 31, 1),
    TABLE(ifInvStackTable,    1, 1, seek_inverted, read_active, UNMAPPED, MIB_2, 77, 1, 1),
};
/* clang-format on */

const struct mib_module if_mib = { "IF-MIB", subtrees, COUNT_OF(subtrees), NULL };
