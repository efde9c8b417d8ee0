#include "kernel/ethernet.h"

#include <errno.h>
#include <linux/ethtool_netlink.h>
#include <netlink/genl/genl.h>

#include "kernel/ethtool.h"
#include "kernel/media.h"
#include "util/alloc.h"
#include "util/attribute.h"

/* clang-format off */
#define MAC(statistic) ETHTOOL_STATS_ETH_MAC, ETHTOOL_A_STATS_ETH_MAC_##statistic
#define PHY(statistic) ETHTOOL_STATS_ETH_PHY, ETHTOOL_A_STATS_ETH_PHY_##statistic

/* The names are those of common NICs and switches in `ethtool -S`. */
static const struct source {
    enum ethernet_counter counter;
    uint32_t group;
    int statistic;
    const char *names[8];
} sources[] = {
    { ALIGNMENT_ERRORS,       MAC(7_ALIGN_ERR),   { "rx_align_errors" } },
    { FCS_ERRORS,             MAC(6_FCS_ERR),     { "in_fcs_error" } },
    { SINGLE_COLLISIONS,      MAC(3_SINGLE_COL),  { "tx_single_coll_ok", "tx_single_collisions",
                                                    "single" } },
    { MULTIPLE_COLLISIONS,    MAC(4_MULTI_COL),   { "tx_multi_coll_ok", "tx_multi_collisions",
                                                    "tx_mult_collisions", "multiple" } },
    { DEFERRED_TRANSMISSIONS, MAC(9_TX_DEFER),    { "tx_deferred_ok", "tx_deferred", "deferred" } },
    { LATE_COLLISIONS,        MAC(10_LATE_COL),   { "tx_abort_late_coll", "tx_late_collisions",
                                                    "late" } },
    { EXCESSIVE_COLLISIONS,   MAC(11_XS_COL),     { "tx_excess_collisions",
                                                    "tx_excessive_collisions", "excessive" } },
    { MAC_TRANSMIT_ERRORS,    MAC(12_TX_INT_ERR), { NULL } },
    { CARRIER_SENSE_ERRORS,   MAC(13_CS_ERR),     { NULL } },
    { FRAME_TOO_LONGS,        MAC(25_TOO_LONG_ERR), { "rx_long_length_errors", "port.rx_oversize",
                                                      "rx_oversize.nic", "rx_ovrsz_frames",
                                                      "rx_frame_too_long_errors", "in_oversize",
                                                      "RxOverSzErr", "RxTooLong" } },
    { MAC_RECEIVE_ERRORS,     MAC(15_RX_INT_ERR), { NULL } },
    { SYMBOL_ERRORS,          PHY(5_SYM_ERR),     { NULL } },
};
/* clang-format on */

static void set_count(struct ethernet *ethernet, enum ethernet_counter counter, uint64_t value)
{
    ethernet->count[counter] = value;
    ethernet->known |= 1U << counter;
}

static bool has_name(const struct source *source, const char name[ETH_GSTRING_LEN])
{
    for (size_t i = 0; i < COUNT_OF(source->names) && source->names[i]; i++) {
        if (strncmp(source->names[i], name, ETH_GSTRING_LEN) == 0)
            return true;
    }
    return false;
}

void ethernet_parse_private(const struct private_stats *stats, struct ethernet *ethernet)
{
    for (size_t i = 0; i < stats->count; i++) {
        for (const struct source *at = sources; at < sources + COUNT_OF(sources); at++) {
            if (has_name(at, stats->names[i]))
                set_count(ethernet, at->counter, stats->values[i]);
        }
    }
}

static void take_standard(uint32_t group, int statistic, uint64_t value, void *ethernet)
{
    for (const struct source *at = sources; at < sources + COUNT_OF(sources); at++) {
        if (at->group == group && at->statistic == statistic)
            set_count(ethernet, at->counter, value);
    }
}

void ethernet_parse_standard(struct nlmsghdr *message, void *context)
{
    ethtool_visit_standard(message, take_standard, context);
}

static void take_pause_frames(const struct nlattr *attribute, struct ethernet *ethernet,
                              enum ethernet_counter counter)
{
    if (attribute)
        set_count(ethernet, counter, get_u64(attribute));
}

void ethernet_parse_pause(struct nlmsghdr *message, void *context)
{
    struct nlattr *attributes[ETHTOOL_A_PAUSE_MAX + 1];
    struct ethernet *ethernet = context;
    const struct nlattr *stats;

    if (nlmsg_parse(message, GENL_HDRLEN, attributes, ETHTOOL_A_PAUSE_MAX, NULL) < 0)
        return;
    ethernet->pause = PAUSE_OFF + !!get_u8(attributes[ETHTOOL_A_PAUSE_TX]) +
                      2 * !!get_u8(attributes[ETHTOOL_A_PAUSE_RX]);
    ethernet->pause_is_negotiated = get_u8(attributes[ETHTOOL_A_PAUSE_AUTONEG]);
    stats = attributes[ETHTOOL_A_PAUSE_STATS];
    take_pause_frames(nested(stats, ETHTOOL_A_PAUSE_STAT_RX_FRAMES), ethernet, IN_PAUSE_FRAMES);
    take_pause_frames(nested(stats, ETHTOOL_A_PAUSE_STAT_TX_FRAMES), ethernet, OUT_PAUSE_FRAMES);
}

bool ethernet_read(const struct ethtool *ethtool, int index, const char *name,
                   struct ethernet *ethernet)
{
    const uint32_t groups = 1U << ETHTOOL_STATS_ETH_MAC | 1U << ETHTOOL_STATS_ETH_PHY;
    struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
    struct private_stats stats;
    struct media media;

    if (!media_read(&(struct media_reader){ .fd = ethtool->fd }, name, &media))
        return false;
    if (media.can_do_half_duplex)
        ethernet->known |= KERNEL_COLLISION_COUNTERS;
    if (!ethtool_call(ethtool->fd, name, &info))
        return errno == EOPNOTSUPP;
    if (info.n_stats) {
        if (!ethtool_read_private(ethtool, name, &stats))
            return false;
        ethernet_parse_private(&stats, ethernet);
        ethtool_release_private(&stats);
    }
    if (!ethtool_read_standard(ethtool, index, name, groups, ethernet_parse_standard, ethernet))
        return false;
    return !ethtool->generic ||
           ethtool_ask(ethtool->generic, name,
                       ethtool_request(ethtool, ETHTOOL_MSG_PAUSE_GET, index, ETHTOOL_FLAG_STATS),
                       ethernet_parse_pause, ethernet);
}
