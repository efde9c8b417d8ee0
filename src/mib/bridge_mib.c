/* BRIDGE-MIB (RFC 4188), read-only, with all of the host's bridges as one. bridge_mib_q.c has the
 * VLANs. */
#include "mib/bridge_mib.h"

#include "mib/accessor.h"
#include "store/one_bridge.h"

enum { BASE_ADDRESS = 1, BASE_NUM_PORTS, BASE_TYPE };
enum { TRANSPARENT_ONLY = 2 };
enum { IEEE_8021D = 3 };
enum { FDB_ADDRESS = 1, FDB_PORT, FDB_STATUS };
enum { STATUS_LEARNED = 3, STATUS_MGMT = 5 };

enum {
    STP_PROTOCOL = 1,
    STP_PRIORITY = 2,
    STP_ROOT = 5,
    STP_ROOT_COST,
    STP_ROOT_PORT,
    STP_MAX_AGE,
    STP_HELLO_TIME,
    STP_HOLD_TIME,
    STP_FORWARD_DELAY,
    STP_OWN_MAX_AGE,
    STP_OWN_HELLO_TIME,
    STP_OWN_FORWARD_DELAY,
};

/* The kernel's BR_HOLD_TIME, in hundredths of a second. */
#define HOLD_TIME 100

const struct bridge_reading *bridge_mib_reading(const struct mib *mib, enum bridge_scope scope,
                                                bool continues)
{
    struct store *store = mib->store;
    struct bridge_need need = { scope, mib->takes_any_age ? NEVER : mib->asked, mib->max_age,
                                continues || mib->in_next_column };
    const struct bridge_reading *reading;

    if (RB_EMPTY(&store->bridges.links) || (mib->unready && *mib->unready))
        return NULL;
    reading = bridges_reading(store, need);
    if (reading || !mib->unready)
        return reading;
    *mib->unready = true;
    if (!mib->stale && store->bridge_source.read)
        store->bridge_source.read(store->bridge_source.context, scope);
    return NULL;
}

bool bridge_mib_seek_scalar(const struct mib *mib, const oid *from, size_t length,
                            struct mib_row *row)
{
    return !RB_EMPTY(&mib->store->bridges.links) && mib_seek_scalar(mib, from, length, row);
}

static struct value octets(const uint8_t *data, size_t size)
{
    return named(size, (const char *)data);
}

/* These come from the store alone, so a walk of another MIB that runs into them costs nothing. */
static bool read_base(const struct mib *mib, const struct mib_cell *cell,
                      netsnmp_variable_list *variable)
{
    if (cell->column != BASE_ADDRESS)
        return mib_set_number(mib, SYNTAX_INTEGER,
                              cell->column == BASE_TYPE ? TRANSPARENT_ONLY
                                                        : mib->store->bridges.port_count,
                              variable);
    mib_encode(mib, SYNTAX_ADDRESS, mac(bridges_principal(mib->store)->info.address.octets),
               variable);
    return true;
}

static bool seek_port_with(const struct mib *mib, bool (*has_row)(const struct link *link),
                           const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = bridges_port_from(mib->store, least(from, length, 0, 1));

    while (link && has_row && !has_row(link))
        link = bridges_port_from(mib->store, link->port_number + 1);
    *row = (struct mib_row){ { link ? link->port_number : 0 }, 1, link };
    return link;
}

static bool seek_base_port(const struct mib *mib, const oid *from, size_t length,
                           struct mib_row *row)
{
    return seek_port_with(mib, NULL, from, length, row);
}

static bool has_been_read(const struct link *link)
{
    return link->bridge_port;
}

bool bridge_mib_seek_port(const struct mib *mib, const oid *from, size_t length,
                          struct mib_row *row)
{
    return bridge_mib_reading(mib, BRIDGE_PORTS, length > 1) &&
           seek_port_with(mib, has_been_read, from, length, row);
}

static enum stp stp_of(const struct link *link)
{
    return link->bridge_port ? link->bridge_port->bridge->stp : STP_OFF;
}

static bool runs_stp(const struct link *link)
{
    return stp_of(link) != STP_OFF;
}

static bool seek_stp_port(const struct mib *mib, const oid *from, size_t length,
                          struct mib_row *row)
{
    return bridges_run_stp(mib->store) && bridge_mib_reading(mib, BRIDGE_PORTS, length > 1) &&
           seek_port_with(mib, runs_stp, from, length, row);
}

/* The kernel numbers the states otherwise. */
static struct value state_of(const struct bridge_port *port)
{
    static const struct value states[] = { { true, 1, .text = "disabled" },
                                           { true, 3, .text = "listening" },
                                           { true, 4, .text = "learning" },
                                           { true, 5, .text = "forwarding" },
                                           { true, 2, .text = "blocking" } };

    return port && port->state < COUNT_OF(states) ? states[port->state] : (struct value){ 0 };
}

/* A daemon such as mstpd gives the kernel only the state of each port. */
#define OF_STP(known) (stp_of(link) == STP_IN_KERNEL ? (known) : (struct value){ 0 })
#define PORT (link->bridge_port)

/* clang-format off */
ACCESSOR(port_number,       number(link->port_number))
ACCESSOR(if_index,          number((uint64_t)link->info.index))
ACCESSOR(no_circuit,        number(0))
ACCESSOR(state,             state_of(PORT))
ACCESSOR(enabled,           truth(link->info.admin_up))
ACCESSOR(priority,          OF_STP(number((uint64_t)PORT->priority << 2)))
ACCESSOR(cost,              OF_STP(number(PORT->cost)))
ACCESSOR(designated_root,   OF_STP(octets(PORT->designated_root, BRIDGE_ID_SIZE)))
ACCESSOR(designated_cost,   OF_STP(number(PORT->designated_cost)))
ACCESSOR(designated_bridge, OF_STP(octets(PORT->designated_bridge, BRIDGE_ID_SIZE)))
ACCESSOR(designated_port,   OF_STP(octets(PORT->designated_port, 2)))

#define ROW(column, object, leaf, syntax, get) \
    { leaf, "dot1d" #object, column, true, SYNTAX_##syntax, SAMPLE_NONE, get, NULL }

static const struct mapping base_port_table[] = {
    ROW(1, BasePort,        NULL, INTEGER, port_number),
    ROW(2, BasePortIfIndex, NULL, INTEGER, if_index),
    ROW(3, BasePortCircuit, NULL, NO_OID,  no_circuit),
};

static const struct mapping stp_port_table[] = {
    ROW( 1, StpPort,                 NULL,                    INTEGER, port_number),
    ROW( 2, StpPortPriority,         NULL,                    INTEGER, priority),
    ROW( 3, StpPortState,            "bridge-port/stp-state", ENUM,    state),
    ROW( 4, StpPortEnable,           NULL,                    INTEGER, enabled),
    ROW( 5, StpPortPathCost,         NULL,                    INTEGER, cost),
    ROW( 6, StpPortDesignatedRoot,   NULL,                    ADDRESS, designated_root),
    ROW( 7, StpPortDesignatedCost,   NULL,                    INTEGER, designated_cost),
    ROW( 8, StpPortDesignatedBridge, NULL,                    ADDRESS, designated_bridge),
    ROW( 9, StpPortDesignatedPort,   NULL,                    ADDRESS, designated_port),
    ROW(11, StpPortPathCost32,       NULL,                    INTEGER, cost),
};
/* clang-format on */

static struct value root_port(const struct bridge_reading *reading, const struct bridge *bridge)
{
    return bridge->root_port ? nonzero(bridge_reading_number(reading, bridge, bridge->root_port))
                             : number(0);
}

/* The kernel allows some times that the MIB does not. */
static uint32_t within(uint32_t value, uint32_t lowest, uint32_t highest)
{
    return value < lowest ? lowest : value > highest ? highest : value;
}

/* The kernel tells only the times that are in use, and those are the bridge's own only at the root.
 */
static struct value stp_scalar(const struct bridge_reading *reading, const struct bridge *bridge,
                               oid scalar)
{
    const struct value values[] = {
        [STP_PROTOCOL] = number(IEEE_8021D),
        [STP_PRIORITY] = number(bridge->priority),
        [STP_ROOT] = octets(bridge->root, BRIDGE_ID_SIZE),
        [STP_ROOT_COST] = number(bridge->root_cost),
        [STP_ROOT_PORT] = root_port(reading, bridge),
        [STP_MAX_AGE] = number(bridge->max_age),
        [STP_HELLO_TIME] = number(bridge->hello_time),
        [STP_HOLD_TIME] = number(HOLD_TIME),
        [STP_FORWARD_DELAY] = number(bridge->forward_delay),
        [STP_OWN_MAX_AGE] = given(!bridge->root_port, number(bridge->max_age)),
        [STP_OWN_HELLO_TIME] = given(!bridge->root_port, number(bridge->hello_time)),
        [STP_OWN_FORWARD_DELAY] =
            given(!bridge->root_port, number(within(bridge->forward_delay, 400, 3000))),
    };

    return values[scalar];
}

static bool read_stp(const struct mib *mib, const struct mib_cell *cell,
                     netsnmp_variable_list *variable)
{
    const struct link_info *principal = &bridges_principal(mib->store)->info;
    const struct bridge_reading *reading =
        principal->stp == STP_IN_KERNEL ? bridge_mib_reading(mib, BRIDGE_PORTS, false) : NULL;
    const struct bridge *bridge = reading ? bridge_reading_bridge(reading, principal->index) : NULL;
    struct value value = bridge ? stp_scalar(reading, bridge, cell->column) : (struct value){ 0 };

    if (value.present)
        mib_encode(mib, cell->column == STP_ROOT ? SYNTAX_ADDRESS : SYNTAX_INTEGER, value,
                   variable);
    return value.present;
}

static bool read_aging_time(const struct mib *mib, const struct mib_cell *cell,
                            netsnmp_variable_list *variable)
{
    const struct bridge_reading *reading = bridge_mib_reading(mib, BRIDGE_PORTS, false);
    const struct bridge *bridge =
        reading ? bridge_reading_bridge(reading, bridges_principal(mib->store)->info.index) : NULL;

    return bridge && mib_set_number(mib, SYNTAX_INTEGER,
                                    within(bridge->ageing_time / 100, 10, 1000000), variable);
}

struct wanted_entry {
    bool by_vlan;
    const oid *index;
    size_t length;
};

static void index_entry(const struct fdb_entry *entry, bool by_vlan, struct mib_row *row)
{
    row->index[0] = entry->vlan;
    row->length = by_vlan;
    for (size_t i = 0; i < MAC_SIZE; i++)
        row->index[row->length++] = entry->address[i];
}

static int compare_to_entry(const void *key, const void *entry)
{
    const struct wanted_entry *wanted = key;
    struct mib_row row;

    index_entry(entry, wanted->by_vlan, &row);
    return snmp_oid_compare(wanted->index, wanted->length, row.index, row.length);
}

bool bridge_mib_seek_entry(const struct mib *mib, bool by_vlan, const oid *from, size_t length,
                           struct mib_row *row)
{
    const struct bridge_reading *reading =
        bridge_mib_reading(mib, BRIDGE_PORTS_AND_FDB, length > (size_t)by_vlan + MAC_SIZE);
    struct wanted_entry wanted = { by_vlan, from, length };
    const struct fdb *fdb;
    size_t at;

    if (!reading)
        return false;
    fdb = by_vlan ? &reading->fdb : &reading->nearest;
    at = lower_bound(&wanted, fdb->entries, fdb->count, sizeof *fdb->entries, compare_to_entry);
    if (at == fdb->count)
        return false;
    index_entry(&fdb->entries[at], by_vlan, row);
    row->data = &fdb->entries[at];
    return true;
}

static bool seek_address(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return bridge_mib_seek_entry(mib, false, from, length, row);
}

bool bridge_mib_read_entry(const struct mib *mib, const struct mib_cell *cell,
                           netsnmp_variable_list *variable)
{
    const struct fdb_entry *entry = cell->row.data;
    unsigned status = entry->type == FDB_STATIC ? STATUS_MGMT : STATUS_LEARNED;
    int holder = pairs_partner(&mib->store->bridges.ports, entry->port->number, 0);

    /* The reading may be so old that its port has gone, and another has that number. */
    if (holder && holder != entry->index)
        return false;
    if (cell->column != FDB_ADDRESS)
        return mib_set_number(mib, SYNTAX_INTEGER,
                              cell->column == FDB_PORT ? entry->port->number : status, variable);
    mib_encode(mib, SYNTAX_ADDRESS, mac(entry->address), variable);
    return true;
}

/* clang-format off */
#define SCALARS bridge_mib_seek_scalar
#define DOT1Q DOT1D, 7, 1

static const struct mib_region regions[] = {
    { PREFIX(DOT1D, 1),        1,  3, SCALARS,        read_base,       UNMAPPED },
    { PREFIX(DOT1D, 1, 4, 1),  1,  3, seek_base_port, mib_read_mapped, MAPPED(base_port_table) },
    { PREFIX(DOT1D, 2),        1, 14, SCALARS,        read_stp,        UNMAPPED },
    { PREFIX(DOT1D, 2, 15, 1), 1, 11, seek_stp_port,  mib_read_mapped, MAPPED(stp_port_table) },
    { PREFIX(DOT1D, 4),        2,  2, SCALARS,        read_aging_time, UNMAPPED },
    { PREFIX(DOT1D, 4, 3, 1),  1,  3, seek_address,   bridge_mib_read_entry, UNMAPPED },

    { PREFIX(DOT1Q, 1),       1, 5, SCALARS,                 dot1q_read_base,         UNMAPPED },
    { PREFIX(DOT1Q, 2, 1, 1), 2, 2, dot1q_seek_fdb,          dot1q_read_fdb,          UNMAPPED },
    { PREFIX(DOT1Q, 2, 2, 1), 2, 3, dot1q_seek_entry,        bridge_mib_read_entry,   UNMAPPED },
    { PREFIX(DOT1Q, 4, 2, 1), 3, 6, dot1q_seek_current_vlan, dot1q_read_current_vlan, UNMAPPED },
    { PREFIX(DOT1Q, 4, 3, 1), 1, 5, dot1q_seek_static_vlan,  dot1q_read_static_vlan,  UNMAPPED },
    { PREFIX(DOT1Q, 4, 5, 1), 1, 3, bridge_mib_seek_port,    mib_read_mapped,
                                                             MAPPED(dot1q_port_table) },
};
/* clang-format on */

static const struct mib_subtree subtree = WHOLE_MIB("BRIDGE-MIB", regions, DOT1D);

const struct mib_module bridge_mib = { "BRIDGE-MIB", &subtree, 1, NULL };
