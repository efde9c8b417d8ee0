/* IEEE8023-LAG-MIB. A bond in mode 802.3ad is one aggregator, known by its ifIndex. */
#include "mib/accessor.h"
#include "mib/table.h"

#define LAG_MIB 1, 2, 840, 10006, 300, 43

/* A PortList has a bit for each ifIndex up to its highest. A longer one would crowd out replies. */
#define MAX_PORT_LIST 8192

/* A link that is neither a bond nor a member has none of the values. */
static const struct bonding *bonding_of(const struct link *link)
{
    static const struct bonding none;

    return link->bonding ? link->bonding : &none;
}

static struct value monitor_state(unsigned monitor)
{
    static const char *const names[MONITORS] = { "up", "going-down", "down", "going-up" };

    return named(monitor, monitor < MONITORS ? names[monitor] : NULL);
}

/* clang-format off */
#define BOND (bonding_of(link)->bond)
#define MEMBER (bonding_of(link)->member)
#define PORT (bonding_of(link)->details)
ACCESSOR(active_member,   nonzero((uint64_t)BOND.active_member))
ACCESSOR(bond_address,    given(BOND.lacp, mac(BOND.address)))
ACCESSOR(bond_priority,   given(BOND.knows_system, number(BOND.actor.system_priority)))
ACCESSOR(bond_system,     given(BOND.knows_system, mac(BOND.actor.system)))
ACCESSOR(bond_key,        given(BOND.aggregator, number(BOND.actor.key)))
ACCESSOR(peer_system,     given(BOND.lacp, mac(BOND.partner.system)))
ACCESSOR(peer_key,        given(BOND.lacp, number(BOND.partner.key)))
ACCESSOR(member_role,     given(MEMBER.bond, named(0, MEMBER.backup ? "backup" : "active")))
ACCESSOR(member_monitor,  given(MEMBER.bond, monitor_state(MEMBER.monitor)))
ACCESSOR(member_failures, given(MEMBER.bond, number(MEMBER.failures)))
ACCESSOR(selected,        given(PORT.lacp, number(PORT.selected ? (uint64_t)MEMBER.bond : 0)))
ACCESSOR(attached,        given(PORT.lacp, number(member_is_attached(bonding_of(link))
                                                  ? (uint64_t)MEMBER.bond : 0)))
ACCESSOR(can_aggregate,   given(MEMBER.aggregator, truth(MEMBER.actor_state & LACP_AGGREGATION)))

#define PARTY(party) \
    ACCESSOR(party##_priority, given(PORT.knows_parties, number(PORT.party.system_priority))) \
    ACCESSOR(party##_system,   given(PORT.knows_parties, mac(PORT.party.system))) \
    ACCESSOR(party##_key,      given(PORT.knows_parties, number(PORT.party.key))) \
    ACCESSOR(party##_port,     given(PORT.knows_parties, number(PORT.party.port))) \
    ACCESSOR(party##_port_priority, given(PORT.knows_parties, number(PORT.party.port_priority))) \
    ACCESSOR(party##_state,    given(MEMBER.aggregator, number(MEMBER.party##_state)))
PARTY(actor)
PARTY(partner)

#define ROW(column, object, leaf, syntax, get) \
    { leaf, object, column, true, SYNTAX_##syntax, SAMPLE_BONDING, get, NULL }
#define AGG(column, object, ...) ROW(column, "dot3adAgg" #object, __VA_ARGS__)
#define AGG_PORT(column, object, ...) ROW(column, "dot3adAggPort" #object, __VA_ARGS__)
#define YANG_ONLY(...) ROW(0, NULL, __VA_ARGS__)
#define OF_BOND(leaf) "bond-state/lacp/" leaf
#define OF_PORT(leaf) "member-state/lacp/" leaf

/* The kernel keeps each admin key equal to its oper key. */
static const struct mapping agg_table[] = {
    YANG_ONLY("bond-state/active-member", LINK, active_member),
    AGG( 2, MACAddress,          NULL,                             ADDRESS, bond_address),
    AGG( 3, ActorSystemPriority, OF_BOND("actor/system-priority"), INTEGER, bond_priority),
    AGG( 4, ActorSystemID,       OF_BOND("actor/system-id"),       ADDRESS, bond_system),
    AGG( 6, ActorAdminKey,       NULL,                             INTEGER, bond_key),
    AGG( 7, ActorOperKey,        OF_BOND("actor/key"),             INTEGER, bond_key),
    AGG( 8, PartnerSystemID,     OF_BOND("partner/system-id"),     ADDRESS, peer_system),
    AGG(10, PartnerOperKey,      OF_BOND("partner/key"),           INTEGER, peer_key),
};

static const struct mapping port_list_table[] = { AGG(1, PortListPorts, NULL, PORT_LIST, NULL) };

static const struct mapping port_table[] = {
    YANG_ONLY("member-state/role",          ENUM,      member_role),
    YANG_ONLY("member-state/monitor",       ENUM,      member_monitor),
    YANG_ONLY("member-state/link-failures", COUNTER32, member_failures),
    AGG_PORT( 2, ActorSystemPriority, OF_PORT("actor/system-priority"), INTEGER,    actor_priority),
    AGG_PORT( 3, ActorSystemID,       OF_PORT("actor/system-id"),       ADDRESS,    actor_system),
    AGG_PORT( 4, ActorAdminKey,       NULL,                             INTEGER,    actor_key),
    AGG_PORT( 5, ActorOperKey,        OF_PORT("actor/key"),             INTEGER,    actor_key),
    AGG_PORT( 7, PartnerOperSystemPriority,
                                      OF_PORT("partner/system-priority"), INTEGER, partner_priority),
    AGG_PORT( 9, PartnerOperSystemID, OF_PORT("partner/system-id"),     ADDRESS,    partner_system),
    AGG_PORT(11, PartnerOperKey,      OF_PORT("partner/key"),           INTEGER,    partner_key),
    AGG_PORT(12, SelectedAggID,       NULL,                             INTEGER,    selected),
    AGG_PORT(13, AttachedAggID,       OF_PORT("aggregated"),            FLAG,       attached),
    AGG_PORT(14, ActorPort,           OF_PORT("actor/port"),            INTEGER,    actor_port),
    AGG_PORT(15, ActorPortPriority,   OF_PORT("actor/port-priority"),   INTEGER,    actor_port_priority),
    AGG_PORT(17, PartnerOperPort,     OF_PORT("partner/port"),          INTEGER,    partner_port),
    AGG_PORT(19, PartnerOperPortPriority,
                                      OF_PORT("partner/port-priority"), INTEGER,    partner_port_priority),
    AGG_PORT(21, ActorOperState,      OF_PORT("actor/state"),           LACP_STATE, actor_state),
    AGG_PORT(23, PartnerOperState,    OF_PORT("partner/state"),         LACP_STATE, partner_state),
    AGG_PORT(24, AggregateOrIndividual, NULL,                           INTEGER,    can_aggregate),
};
/* clang-format on */

/* The first bond or member from this index on, with fresh values; or NULL. */
static struct link *fresh_from(const struct mib *mib, int64_t index)
{
    const struct pair *pair = pairs_from(&mib->store->bonds.links, 0, index);
    struct link *link = pair ? rows_find(&mib->store->rows, pair->second) : NULL;

    if (link)
        mib_refresh(mib, link, SAMPLE_BONDING);
    return link;
}

static struct link *fresh_after(const struct mib *mib, const struct link *link)
{
    return fresh_from(mib, (int64_t)link->info.index + 1);
}

static bool seek_bond(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = fresh_from(mib, least(from, length, 0, 1));

    while (link && !link->bonding->bond.lacp)
        link = fresh_after(mib, link);
    return mib_row_of_link(link, row);
}

/* A hidden bond has no ports. */
static bool seek_port(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = fresh_from(mib, least(from, length, 0, 1));

    while (link &&
           !(link->bonding->details.lacp && rows_find(&mib->store->rows, link->info.master)))
        link = fresh_after(mib, link);
    return mib_row_of_link(link, row);
}

/* A port is its ifIndex. Pollers take it for that, since BRIDGE-MIB has no other port of that
 * number. */
static bool read_port_list(const struct mib *mib, const struct mib_cell *cell,
                           netsnmp_variable_list *variable)
{
    uint8_t octets[MAX_PORT_LIST] = { 0 };
    size_t length = 1;

    STACK_FOREACH(port, stack_lower, &mib->store->stack, cell->row.data) {
        mib_refresh(mib, port, SAMPLE_BONDING);
        if (!port->bonding || !member_is_attached(port->bonding))
            continue;
        if ((size_t)port->info.index > 8 * sizeof octets)
            return false;
        length = port_list_add(octets, length, (unsigned)port->info.index);
    }
    snmp_set_var_typed_value(variable, ASN_OCTET_STR, octets, length);
    return true;
}

/* Most changes have no event, and so are dated by the read that finds them. */
static bool read_change(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    const struct link *link = fresh_from(mib, 0);

    while (link)
        link = fresh_after(mib, link);
    return mib_set_number(mib, SYNTAX_INSTANT, (uint64_t)mib->store->bonds.changed, variable);
}

static bool is_same(enum syntax syntax, struct value a, struct value b)
{
    return a.present == b.present && a.number == b.number &&
           (!a.present || syntax != SYNTAX_ADDRESS || memcmp(a.text, b.text, a.number) == 0);
}

static bool any_differs(const struct mapping *rows, size_t count, const struct link *before,
                        const struct link *after)
{
    for (const struct mapping *row = rows; row < rows + count; row++) {
        if (row->object && !is_same(row->syntax, row->get(before), row->get(after)))
            return true;
    }
    return false;
}

static bool changes_a_cell(struct bonding before, struct bonding after)
{
    const struct link old = { .bonding = &before };
    const struct link new = { .bonding = &after };

    return any_differs(MAPPED(agg_table), &old, &new) ||
           any_differs(MAPPED(port_table), &old, &new);
}

static void prepare_store(struct store *store)
{
    store->bonds.is_change = changes_a_cell;
}

/* clang-format off */
static const struct mib_region regions[] = {
    { PREFIX(LAG_MIB, 1, 1, 1, 1), 2, 10, seek_bond,       mib_read_mapped, MAPPED(agg_table) },
    { PREFIX(LAG_MIB, 1, 1, 2, 1), 1,  1, seek_bond,       read_port_list,  MAPPED(port_list_table) },
    { PREFIX(LAG_MIB, 1, 2, 1, 1), 2, 24, seek_port,       mib_read_mapped, MAPPED(port_table) },
    { PREFIX(LAG_MIB, 1),          3,  3, mib_seek_scalar, read_change,     UNMAPPED },
};
/* clang-format on */

static const struct mib_subtree subtree = WHOLE_MIB("IEEE8023-LAG-MIB", regions, LAG_MIB);

const struct mib_module lag_mib = { "IEEE8023-LAG-MIB", &subtree, 1, prepare_store };
