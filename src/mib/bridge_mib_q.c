/* Q-BRIDGE-MIB (RFC 4363), read-only. Each VLAN has a forwarding database of the same number. */
#include "mib/accessor.h"
#include "mib/bridge_mib.h"
#include "store/one_bridge.h"

enum { BASE_VERSION = 1, BASE_MAX_VLAN_ID, BASE_MAX_VLANS, BASE_NUM_VLANS, BASE_GVRP };
enum { CURRENT_FDB_ID = 3, CURRENT_EGRESS, CURRENT_UNTAGGED, CURRENT_STATUS };
enum { STATIC_NAME = 1, STATIC_EGRESS, STATIC_FORBIDDEN, STATIC_UNTAGGED, STATIC_STATUS };
enum { VERSION_1 = 1, GVRP_DISABLED = 2, PERMANENT = 2, ROW_ACTIVE = 1 };
enum { ADMIT_ALL = 1, ADMIT_ONLY_TAGGED };

#define OF_PORT(known) (link->bridge_port ? (known) : (struct value){ 0 })
#define PORT (link->bridge_port)

/* clang-format off */
ACCESSOR(pvid,        OF_PORT(nonzero(PORT->pvid)))
ACCESSOR(frame_types, OF_PORT(number(PORT->pvid ? ADMIT_ALL : ADMIT_ONLY_TAGGED)))
ACCESSOR(filtering,   OF_PORT(truth(PORT->bridge->vlan_filtering)))
ACCESSOR(filters,     OF_PORT(number(PORT->bridge->vlan_filtering)))
ACCESSOR(member_of,   OF_PORT(named(0, PORT->member_text)))
ACCESSOR(untagged_in, OF_PORT(named(0, PORT->untagged_text)))

#define ROW(column, object, leaf, syntax, get) \
    { leaf, object, column, true, SYNTAX_##syntax, SAMPLE_NONE, get, NULL }

const struct mapping dot1q_port_table[] = {
    ROW(1, "dot1qPvid",                     "bridge-port/pvid",           GAUGE,   pvid),
    ROW(2, "dot1qPortAcceptableFrameTypes", NULL,                         INTEGER, frame_types),
    ROW(3, "dot1qPortIngressFiltering",     NULL,                         INTEGER, filtering),
    ROW(0, NULL,                            "bridge-port/vlan-filtering", FLAG,    filters),
    ROW(0, NULL,                            "bridge-port/vlans",          STRING,  member_of),
    ROW(0, NULL,                            "bridge-port/untagged-vlans", STRING,  untagged_in),
};
/* clang-format on */

static bool read_vlan_count(const struct mib *mib, netsnmp_variable_list *variable)
{
    const struct bridge_reading *reading = bridge_mib_reading(mib, BRIDGE_PORTS, false);
    unsigned count = 0;

    for (unsigned vlan = 1; reading && vlan <= MAX_VLAN_ID; vlan++)
        count += vlan_set_has(&reading->vlans, vlan);
    return reading && mib_set_number(mib, SYNTAX_GAUGE, count, variable);
}

bool dot1q_read_base(const struct mib *mib, const struct mib_cell *cell,
                     netsnmp_variable_list *variable)
{
    static const unsigned values[] = { [BASE_VERSION] = VERSION_1,
                                       [BASE_MAX_VLAN_ID] = MAX_VLAN_ID,
                                       [BASE_MAX_VLANS] = MAX_VLAN_ID,
                                       [BASE_GVRP] = GVRP_DISABLED };

    if (cell->column == BASE_NUM_VLANS)
        return read_vlan_count(mib, variable);
    return mib_set_number(mib, cell->column == BASE_MAX_VLANS ? SYNTAX_GAUGE : SYNTAX_INTEGER,
                          values[cell->column], variable);
}

/* A row is the reading, and the last number of its index is the VLAN. */
static bool seek_vlan(const struct mib *mib, enum bridge_scope scope, const oid *from,
                      size_t length, struct mib_row *row)
{
    const struct bridge_reading *reading = bridge_mib_reading(mib, scope, length > 1);
    int64_t vlan = least(from, length, 0, 1);

    while (reading && vlan <= MAX_VLAN_ID && !vlan_set_has(&reading->vlans, (unsigned)vlan))
        vlan++;
    *row = (struct mib_row){ { (oid)vlan }, 1, (void *)reading };
    return reading && vlan <= MAX_VLAN_ID;
}

static unsigned vlan_of(const struct mib_cell *cell)
{
    return (unsigned)cell->row.index[cell->row.length - 1];
}

bool dot1q_seek_fdb(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return seek_vlan(mib, BRIDGE_PORTS_AND_FDB, from, length, row);
}

static int compare_to_vlan(const void *vlan, const void *entry)
{
    return COMPARE(*(const unsigned *)vlan, ((const struct fdb_entry *)entry)->vlan);
}

bool dot1q_read_fdb(const struct mib *mib, const struct mib_cell *cell,
                    netsnmp_variable_list *variable)
{
    const struct fdb *fdb = &((const struct bridge_reading *)cell->row.data)->fdb;
    unsigned vlan = vlan_of(cell);
    unsigned learned = 0;

    for (size_t at =
             lower_bound(&vlan, fdb->entries, fdb->count, sizeof *fdb->entries, compare_to_vlan);
         at < fdb->count && fdb->entries[at].vlan == vlan; at++)
        learned += fdb->entries[at].type == FDB_LEARNED;
    return mib_set_number(mib, SYNTAX_COUNTER32, learned, variable);
}

bool dot1q_seek_entry(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return bridge_mib_seek_entry(mib, true, from, length, row);
}

bool dot1q_seek_static_vlan(const struct mib *mib, const oid *from, size_t length,
                            struct mib_row *row)
{
    return seek_vlan(mib, BRIDGE_PORTS, from, length, row);
}

/* The TimeMark is always 0, so that a walk has each VLAN once. */
bool dot1q_seek_current_vlan(const struct mib *mib, const oid *from, size_t length,
                             struct mib_row *row)
{
    if ((length && from[0]) ||
        !seek_vlan(mib, BRIDGE_PORTS, from + 1, length ? length - 1 : 0, row))
        return false;
    *row = (struct mib_row){ { 0, row->index[0] }, 2, row->data };
    return true;
}

/* It ends with a zero octet, or Net-SNMP's tools could print it as text, which pollers misread. */
static bool set_port_list(const struct mib_cell *cell, bool untagged,
                          netsnmp_variable_list *variable)
{
    const struct bridge_reading *reading = cell->row.data;
    uint8_t octets[MAX_PORT_NUMBER / 8 + 2] = { 0 };
    size_t length = 0;

    for (size_t i = 0; i < reading->port_count; i++) {
        const struct bridge_port *port = &reading->ports[i];

        if (port->number && bridge_port_is_in(port, vlan_of(cell), untagged))
            length = port_list_add(octets, length, port->number);
    }
    snmp_set_var_typed_value(variable, ASN_OCTET_STR, octets, length + 1);
    return true;
}

bool dot1q_read_current_vlan(const struct mib *mib, const struct mib_cell *cell,
                             netsnmp_variable_list *variable)
{
    if (cell->column == CURRENT_FDB_ID)
        return mib_set_number(mib, SYNTAX_GAUGE, vlan_of(cell), variable);
    if (cell->column == CURRENT_STATUS)
        return mib_set_number(mib, SYNTAX_INTEGER, PERMANENT, variable);
    return set_port_list(cell, cell->column == CURRENT_UNTAGGED, variable);
}

/* Linux has no names for VLANs, but pollers drop or merge those without one. */
bool dot1q_read_static_vlan(const struct mib *mib, const struct mib_cell *cell,
                            netsnmp_variable_list *variable)
{
    char name[16];

    if (cell->column == STATIC_EGRESS || cell->column == STATIC_UNTAGGED)
        return set_port_list(cell, cell->column == STATIC_UNTAGGED, variable);
    if (cell->column == STATIC_STATUS)
        return mib_set_number(mib, SYNTAX_INTEGER, ROW_ACTIVE, variable);
    if (cell->column == STATIC_FORBIDDEN)
        snmp_set_var_typed_value(variable, ASN_OCTET_STR, "", 1);
    else
        snmp_set_var_typed_value(variable, ASN_OCTET_STR, name,
                                 (size_t)snprintf(name, sizeof name, "VLAN %u", vlan_of(cell)));
    return true;
}
