/* EtherLike-MIB (RFC 3635). It replaces snmpd's dot3StatsTable, whose cost is quadratic. */
#include "mib/accessor.h"
#include "mib/table.h"
#include "store/ethernet.h"

#define DOT3 MIB_2, 10, 7

/* Whether a link has a row changes only with an event, so any reading since then will do. */
#define ANY_AGE (INT64_MAX / 2)

enum { DUPLEX_IS_UNKNOWN = 1, HALF_DUPLEX, FULL_DUPLEX };

static struct value counter(const struct link *link, enum ethernet_counter which)
{
    const struct ethernet *ethernet = link_ethernet(link);

    if (!ethernet || !link_is_ethernet_like(link))
        return (struct value){ 0 };
    return given(ethernet->known & 1U << which, number(ethernet->count[which]));
}

static struct value duplex(const struct link *link)
{
    if (link->media.full_duplex == CHOICE_UNSET || !link->info.ethernet_framed)
        return named(DUPLEX_IS_UNKNOWN, NULL);
    return link->media.full_duplex == CHOICE_YES ? named(FULL_DUPLEX, "full")
                                                 : named(HALF_DUPLEX, "half");
}

static struct value pause_mode(enum pause_mode mode)
{
    static const char *const names[] = {
        [PAUSE_OFF] = "off", [PAUSE_SENDS] = "tx", [PAUSE_OBEYS] = "rx", [PAUSE_BOTH] = "rx-and-tx"
    };

    return named(mode, names[mode]);
}

/* clang-format off */
ACCESSOR(if_index,    number((uint64_t)link->info.index))
ACCESSOR(alignment,   counter(link, ALIGNMENT_ERRORS))
ACCESSOR(fcs,         counter(link, FCS_ERRORS))
ACCESSOR(single,      counter(link, SINGLE_COLLISIONS))
ACCESSOR(multiple,    counter(link, MULTIPLE_COLLISIONS))
ACCESSOR(sqe_test,    counter(link, SQE_TEST_ERRORS))
ACCESSOR(deferred,    counter(link, DEFERRED_TRANSMISSIONS))
ACCESSOR(late,        counter(link, LATE_COLLISIONS))
ACCESSOR(excessive,   counter(link, EXCESSIVE_COLLISIONS))
ACCESSOR(mac_out,     counter(link, MAC_TRANSMIT_ERRORS))
ACCESSOR(carrier,     counter(link, CARRIER_SENSE_ERRORS))
ACCESSOR(too_long,    counter(link, FRAME_TOO_LONGS))
ACCESSOR(mac_in,      counter(link, MAC_RECEIVE_ERRORS))
ACCESSOR(symbol,      counter(link, SYMBOL_ERRORS))
ACCESSOR(in_pause,    counter(link, IN_PAUSE_FRAMES))
ACCESSOR(out_pause,   counter(link, OUT_PAUSE_FRAMES))
ACCESSOR(pause_admin, pause_mode(link->ethernet ? link->ethernet->pause : PAUSE_UNKNOWN))
ACCESSOR(pause_oper,  pause_mode(link_pause_in_use(link)))

#define ROW(column, object, leaf, syntax, get, needs) \
    { leaf, "dot3" #object, column, true, SYNTAX_##syntax, SAMPLE_##needs, get, NULL }
#define C32(column, object, leaf, get) ROW(column, object, leaf, COUNTER32, get, ETHERNET)
#define C64(column, object, leaf, get) ROW(column, object, leaf, COUNTER64, get, ETHERNET)
#define STATE(leaf) "ethernet-state/" leaf

static const struct mapping stats_table[] = {
    ROW( 1, StatsIndex,                     NULL, INTEGER, if_index, NONE),
    C32( 2, StatsAlignmentErrors,           NULL,                               alignment),
    C32( 3, StatsFCSErrors,                 NULL,                               fcs),
    C32( 4, StatsSingleCollisionFrames,     STATE("single-collision-frames"),   single),
    C32( 5, StatsMultipleCollisionFrames,   STATE("multiple-collision-frames"), multiple),
    C32( 6, StatsSQETestErrors,             STATE("sqe-test-errors"),           sqe_test),
    C32( 7, StatsDeferredTransmissions,     STATE("deferred-transmissions"),    deferred),
    C32( 8, StatsLateCollisions,            STATE("late-collisions"),           late),
    C32( 9, StatsExcessiveCollisions,       STATE("excessive-collisions"),      excessive),
    C32(10, StatsInternalMacTransmitErrors, NULL,                               mac_out),
    C32(11, StatsCarrierSenseErrors,        STATE("carrier-sense-errors"),      carrier),
    C32(13, StatsFrameTooLongs,             NULL,                               too_long),
    C32(16, StatsInternalMacReceiveErrors,  NULL,                               mac_in),
    C32(18, StatsSymbolErrors,              NULL,                               symbol),
    ROW(19, StatsDuplexStatus,              "duplex", ENUM, duplex, MEDIA),
};

static const struct mapping pause_table[] = {
    ROW(1, PauseAdminMode,   STATE("pause/admin-mode"), ENUM, pause_admin, ETHERNET),
    ROW(2, PauseOperMode,    STATE("pause/oper-mode"),  ENUM, pause_oper,  ETHERNET),
    C32(3, InPauseFrames,    NULL,                      in_pause),
    C32(4, OutPauseFrames,   NULL,                      out_pause),
    C64(5, HCInPauseFrames,  STATE("pause/in-frames"),  in_pause),
    C64(6, HCOutPauseFrames, STATE("pause/out-frames"), out_pause),
};

static const struct mapping hc_stats_table[] = {
    C64(1, HCStatsAlignmentErrors,           STATE("alignment-errors"),    alignment),
    C64(2, HCStatsFCSErrors,                 STATE("fcs-errors"),          fcs),
    C64(3, HCStatsInternalMacTransmitErrors, STATE("mac-transmit-errors"), mac_out),
    C64(4, HCStatsFrameTooLongs,             STATE("frame-too-longs"),     too_long),
    C64(5, HCStatsInternalMacReceiveErrors,  STATE("mac-receive-errors"),  mac_in),
    C64(6, HCStatsSymbolErrors,              STATE("symbol-errors"),       symbol),
};
/* clang-format on */

static bool has_stats(const struct mib *mib, struct link *link)
{
    if (!link->info.ethernet_framed)
        return false;
    mib_refresh_within(mib, link, SAMPLE_MEDIA, ANY_AGE);
    return link_is_ethernet_like(link);
}

static bool has_pause(const struct mib *mib, struct link *link)
{
    if (!(link->info.kind->flags & KIND_HAS_DRIVER) || !has_stats(mib, link))
        return false;
    if (!link_ethernet(link))
        mib_refresh(mib, link, SAMPLE_ETHERNET);
    return pause_admin(link).present;
}

static bool seek_stats(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return mib_seek_link_with(mib, has_stats, from, length, row);
}

static bool seek_pause(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return mib_seek_link_with(mib, has_pause, from, length, row);
}

/*
 * As in IF-MIB, what nothing counts is 0. Until a NIC's driver has answered there is no instance,
 * since a count from the kernel could be lower than the driver's that an earlier ifyangd gave.
 */
static bool read_stats(const struct mib *mib, const struct mib_cell *cell,
                       netsnmp_variable_list *variable)
{
    const struct mapping *column = mib_column(cell->region, cell->column);
    struct link *link = cell->row.data;

    mib_refresh(mib, link, column->needs);
    if (column->needs == SAMPLE_ETHERNET && !link_ethernet(link))
        return false;
    mib_encode(mib, column->syntax, column->get(link), variable);
    return true;
}

static bool read_pause(const struct mib *mib, const struct mib_cell *cell,
                       netsnmp_variable_list *variable)
{
    mib_refresh(mib, cell->row.data, SAMPLE_MEDIA);
    mib_refresh(mib, cell->row.data, SAMPLE_ETHERNET);
    return mib_read_mapped(mib, cell, variable);
}

static const struct mib_subtree subtrees[] = {
    TABLE(dot3StatsTable, 1, 19, seek_stats, read_stats, MAPPED(stats_table), DOT3, 2),
    TABLE(dot3PauseTable, 1, 6, seek_pause, read_pause, MAPPED(pause_table), DOT3, 10),
    TABLE(dot3HCStatsTable, 1, 6, seek_stats, read_stats, MAPPED(hc_stats_table), DOT3, 11),
};

const struct mib_module ether_like_mib = { "EtherLike-MIB", subtrees, COUNT_OF(subtrees), NULL };
