#include "mib/mapping.h"

#include "util/alloc.h"

static struct value number(uint64_t value)
{
    return (struct value){ .present = true, .number = value };
}

static struct value nonzero(uint64_t value)
{
    return (struct value){ .present = value != 0, .number = value };
}

static struct value named(uint64_t value, const char *name)
{
    return (struct value){ .present = name != NULL, .number = value, .text = name };
}

static struct value stamped(struct stamp stamp)
{
    return (struct value){ stamp.when != NEVER, (uint64_t)stamp.when, .date = stamp.date };
}

static struct value truth(bool value)
{
    return number(value ? 1 : 2);
}

static struct value counter(const struct link *link, enum counter which)
{
    return number(link->tally.counters.of[which]);
}

static struct value packets(const struct link *link, enum direction direction, enum cast cast)
{
    struct value value = { 0 };

    value.present = tally_packets(&link->tally, direction, cast, &value.number);
    return value;
}

static struct value not_unicast(const struct link *link, enum direction direction)
{
    return number(packets(link, direction, MULTICAST).number +
                  packets(link, direction, BROADCAST).number);
}

static struct value given(bool known, struct value value)
{
    return known ? value : (struct value){ 0 };
}

static struct value mac(const uint8_t octets[MAC_SIZE])
{
    return named(MAC_SIZE, (const char *)octets);
}

static struct value verdict(unsigned monitor)
{
    static const char *const names[MONITORS] = { "up", "going-down", "down", "going-up" };

    return named(monitor, monitor < MONITORS ? names[monitor] : NULL);
}

/* The accessors are all one expression over `link`. */
#define ACCESSOR(function, expression)                                                             \
    static struct value function(const struct link *link)                                          \
    {                                                                                              \
        (void)link;                                                                                \
        return expression;                                                                         \
    }

/* clang-format off */
ACCESSOR(if_index,      number((uint64_t)link->info.index))
ACCESSOR(name,          named(0, link->info.name))
ACCESSOR(description,   named(0, link_description(link)))
ACCESSOR(alias,         named(0, link_saved_description(link)))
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
ACCESSOR(discontinuity, stamped(link->tally.discontinuity))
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
ACCESSOR(snmpd_type,    link->info.ethernet_framed ? number(6) : type(link))
ACCESSOR(snmpd_status,  number(oper_is_down(link->oper) ? OPER_DOWN : link->oper))

#define BOND (link->bonding->bond)
#define MEMBER (link->bonding->member)
#define PORT (link->bonding->details)
ACCESSOR(active_member,   nonzero((uint64_t)BOND.active_member))
ACCESSOR(bond_address,    given(BOND.lacp, mac(BOND.address)))
ACCESSOR(bond_priority,   given(BOND.knows_system, number(BOND.actor.system_priority)))
ACCESSOR(bond_system,     given(BOND.knows_system, mac(BOND.actor.system)))
ACCESSOR(bond_key,        given(BOND.aggregator, number(BOND.actor.key)))
ACCESSOR(far_system,      given(BOND.lacp, mac(BOND.partner.system)))
ACCESSOR(far_key,         given(BOND.lacp, number(BOND.partner.key)))
ACCESSOR(member_role,     given(MEMBER.bond, named(0, MEMBER.backup ? "backup" : "active")))
ACCESSOR(member_monitor,  given(MEMBER.bond, verdict(MEMBER.monitor)))
ACCESSOR(member_failures, given(MEMBER.bond, number(MEMBER.failures)))
ACCESSOR(selected,        given(PORT.lacp, number(PORT.selected ? (uint64_t)MEMBER.bond : 0)))
ACCESSOR(attached,        given(PORT.lacp, number(member_is_attached(link->bonding)
                                                  ? (uint64_t)MEMBER.bond : 0)))
ACCESSOR(can_aggregate,   given(MEMBER.aggregator, truth(MEMBER.actor_state & LACP_AGGREGATION)))

#define PARTY(party) \
    ACCESSOR(party##_priority, given(PORT.knows_parties, number(PORT.party.system_priority))) \
    ACCESSOR(party##_system,   given(PORT.knows_parties, mac(PORT.party.system))) \
    ACCESSOR(party##_key,      given(PORT.knows_parties, number(PORT.party.key))) \
    ACCESSOR(party##_port,     given(PORT.knows_parties, number(PORT.party.port))) \
    ACCESSOR(party##_rank,     given(PORT.knows_parties, number(PORT.party.port_priority))) \
    ACCESSOR(party##_state,    given(MEMBER.aggregator, number(MEMBER.party##_state)))
PARTY(actor)
PARTY(partner)

#define ROW(leaf, object, table, column, syntax, get, needs, compat) \
    { leaf, #object, table, column, SYNTAX_##syntax, SAMPLE_##needs, get, compat, NULL }
#define IF(column, object, leaf, syntax, get, needs) \
    ROW(leaf, object, IF_TABLE, column, syntax, get, needs, NULL)
#define IF_COMPAT(column, object, leaf, syntax, get, compat) \
    ROW(leaf, object, IF_TABLE, column, syntax, get, NONE, compat)
#define IFX(column, object, leaf, syntax, get, needs) \
    ROW(leaf, object, IF_X_TABLE, column, syntax, get, needs, NULL)
#define IFX_APART(column, object, leaf, syntax, get, needs, in_mib) \
    { leaf, #object, IF_X_TABLE, column, SYNTAX_##syntax, SAMPLE_##needs, get, NULL, in_mib }
#define STACK(leaf, syntax) \
    ROW(leaf, ifStackTable, IF_STACK_TABLE, 3, syntax, NULL, NONE, NULL)
#define STATS(leaf) "statistics/" leaf
#define AGG(column, object, leaf, syntax, get) \
    ROW(leaf, dot3adAgg##object, AGG_TABLE, column, syntax, get, BONDING, NULL)
#define AGG_PORT(column, object, leaf, syntax, get) \
    ROW(leaf, dot3adAggPort##object, AGG_PORT_TABLE, column, syntax, get, BONDING, NULL)
#define YANG_ONLY(leaf, syntax, get) \
    { leaf, NULL, NO_TABLE, 0, SYNTAX_##syntax, SAMPLE_BONDING, get, NULL, NULL }
#define OF_BOND(leaf) "bond-state/lacp/" leaf
#define OF_PORT(leaf) "member-state/lacp/" leaf

const struct mapping mappings[] = {
    IF( 1, ifIndex,            "if-index",                 INTEGER,   if_index,     NONE),
    IF( 2, ifDescr,            NULL,                       STRING,    name,         NONE),
    IF_COMPAT(3, ifType,       "type",                     ENUM,      type,         snmpd_type),
    IF( 4, ifMtu,              NULL,                       INTEGER,   mtu,          DETAILS),
    IF( 5, ifSpeed,            "speed",                    GAUGE,     speed,        MEDIA),
    IF( 6, ifPhysAddress,      "phys-address",             ADDRESS,   address,      NONE),
    IF( 7, ifAdminStatus,      "admin-status",             ENUM,      admin_status, NONE),
    IF_COMPAT(8, ifOperStatus, "oper-status",              ENUM,      oper_status,  snmpd_status),
    IF( 9, ifLastChange,       "last-change",              INSTANT,   last_change,  NONE),
    IF(10, ifInOctets,         NULL,                       COUNTER32, in_octets,    COUNTERS),
    IF(11, ifInUcastPkts,      NULL,                       COUNTER32, in_unicast,   CASTS),
    IF(12, ifInNUcastPkts,     NULL,                       COUNTER32, in_others,    CASTS),
    IF(13, ifInDiscards,       STATS("in-discards"),       COUNTER32, in_discards,  COUNTERS),
    IF(14, ifInErrors,         STATS("in-errors"),         COUNTER32, in_errors,    COUNTERS),
    IF(15, ifInUnknownProtos,  STATS("in-unknown-protos"), COUNTER32, not_counted,  NONE),
    IF(16, ifOutOctets,        NULL,                       COUNTER32, out_octets,   COUNTERS),
    IF(17, ifOutUcastPkts,     NULL,                       COUNTER32, out_unicast,  CASTS),
    IF(18, ifOutNUcastPkts,    NULL,                       COUNTER32, out_others,   CASTS),
    IF(19, ifOutDiscards,      STATS("out-discards"),      COUNTER32, out_discards, COUNTERS),
    IF(20, ifOutErrors,        STATS("out-errors"),        COUNTER32, out_errors,   COUNTERS),
    IF(21, ifOutQLen,          NULL,                       GAUGE,     not_counted,  NONE),
    IF(22, ifSpecific,         NULL,                       NO_OID,    not_counted,  NONE),

    IFX( 1, ifName,               "name",                      STRING,    name,         NONE),
    IFX( 2, ifInMulticastPkts,    NULL,                        COUNTER32, in_multicast, CASTS),
    IFX( 3, ifInBroadcastPkts,    NULL,                        COUNTER32, in_broadcast, CASTS),
    IFX( 4, ifOutMulticastPkts,   NULL,                        COUNTER32, out_multicast, CASTS),
    IFX( 5, ifOutBroadcastPkts,   NULL,                        COUNTER32, out_broadcast, CASTS),
    IFX( 6, ifHCInOctets,         STATS("in-octets"),          COUNTER64, in_octets,    COUNTERS),
    IFX( 7, ifHCInUcastPkts,      STATS("in-unicast-pkts"),    COUNTER64, in_unicast,   CASTS),
    IFX( 8, ifHCInMulticastPkts,  STATS("in-multicast-pkts"),  COUNTER64, in_multicast, CASTS),
    IFX( 9, ifHCInBroadcastPkts,  STATS("in-broadcast-pkts"),  COUNTER64, in_broadcast, CASTS),
    IFX(10, ifHCOutOctets,        STATS("out-octets"),         COUNTER64, out_octets,   COUNTERS),
    IFX(11, ifHCOutUcastPkts,     STATS("out-unicast-pkts"),   COUNTER64, out_unicast,  CASTS),
    IFX(12, ifHCOutMulticastPkts, STATS("out-multicast-pkts"), COUNTER64, out_multicast, CASTS),
    IFX(13, ifHCOutBroadcastPkts, STATS("out-broadcast-pkts"), COUNTER64, out_broadcast, CASTS),
    IFX(14, ifLinkUpDownTrapEnable, "link-up-down-trap-enable", ENUM,     trap_enable,  DETAILS),
    IFX(15, ifHighSpeed,          "speed",                     MEGAGAUGE, speed,        MEDIA),
    IFX(16, ifPromiscuousMode,    NULL,                        INTEGER,   promiscuous,  DETAILS),
    IFX(17, ifConnectorPresent,   NULL,                        INTEGER,   connector,    NONE),
    IFX_APART(18, ifAlias,        "description",               STRING,    description,  DETAILS, alias),
    IFX(19, ifCounterDiscontinuityTime,
                                  STATS("discontinuity-time"), INSTANT,   discontinuity, CASTS),

    STACK("higher-layer-if", HIGHER),
    STACK("lower-layer-if",  LOWER),

    /* The kernel keeps each admin key equal to its oper key. */
    YANG_ONLY("bond-state/active-member", LINK, active_member),
    AGG( 2, MACAddress,          NULL,                             ADDRESS, bond_address),
    AGG( 3, ActorSystemPriority, OF_BOND("actor/system-priority"), INTEGER, bond_priority),
    AGG( 4, ActorSystemID,       OF_BOND("actor/system-id"),       ADDRESS, bond_system),
    AGG( 6, ActorAdminKey,       NULL,                             INTEGER, bond_key),
    AGG( 7, ActorOperKey,        OF_BOND("actor/key"),             INTEGER, bond_key),
    AGG( 8, PartnerSystemID,     OF_BOND("partner/system-id"),     ADDRESS, far_system),
    AGG(10, PartnerOperKey,      OF_BOND("partner/key"),           INTEGER, far_key),
    ROW(NULL, dot3adAggPortListPorts, AGG_PORT_LIST_TABLE, 1, PORT_LIST, NULL, BONDING, NULL),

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
    AGG_PORT(15, ActorPortPriority,   OF_PORT("actor/port-priority"),   INTEGER,    actor_rank),
    AGG_PORT(17, PartnerOperPort,     OF_PORT("partner/port"),          INTEGER,    partner_port),
    AGG_PORT(19, PartnerOperPortPriority,
                                      OF_PORT("partner/port-priority"), INTEGER,    partner_rank),
    AGG_PORT(21, ActorOperState,      OF_PORT("actor/state"),           LACP_STATE, actor_state),
    AGG_PORT(23, PartnerOperState,    OF_PORT("partner/state"),         LACP_STATE, partner_state),
    AGG_PORT(24, AggregateOrIndividual, NULL,                           INTEGER,    can_aggregate),
};
/* clang-format on */

const size_t mapping_count = COUNT_OF(mappings);

/* The search starts where a column of ifTable or ifXTable is, since those have no gaps. */
const struct mapping *mapping_column(enum mib_table table, unsigned column)
{
    size_t at =
        table == IF_TABLE ? column - 1 : IF_TABLE_COLUMNS + (table == IF_X_TABLE ? column - 1 : 0);

    while (at < mapping_count && (mappings[at].table != table || mappings[at].column != column))
        at++;
    return at < mapping_count ? &mappings[at] : NULL;
}
