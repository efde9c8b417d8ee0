#include "kernel/nic_stats.h"

#include <errno.h>
#include <fnmatch.h>
#include <linux/ethtool_netlink.h>
#include <netlink/genl/genl.h>
#include <string.h>
#include <sys/mman.h>

#include "kernel/ethtool.h"
#include "util/alloc.h"

/* Older kernels write as many statistics as there are, whatever room they are told of. */
#define ROOM ((size_t)16 << 20)

struct driver {
    const char *name;
    /* Patterns for the names of `ethtool -S`. All that match are summed, as one for each queue. */
    const char *counts[DIRECTIONS][PACKET_TYPES];
    bool shares_port; /* the standard group would include its virtual functions' traffic */
    bool lags;
};

/* clang-format off */
#define WAY(way, before, u, m, b, after) \
    { [UNICAST] = before way u after, [MULTICAST] = before way m after, \
      [BROADCAST] = before way b after }
#define BOTH(...) { WAY("rx", __VA_ARGS__), WAY("tx", __VA_ARGS__) }

#define E1000 { { "rx_packets", NULL, "rx_multicast", "rx_broadcast" }, \
                { "tx_packets", NULL, "tx_multicast", "tx_broadcast" } }
#define I40E BOTH("", "_unicast", "_multicast", "_broadcast", "")
#define TG3(before) BOTH(before, "_ucast", "_mcast", "_bcast", "_packets")

static const struct driver drivers[] = {
    { "bnxt_en",   TG3("\\[*\\]: "), .shares_port = true },
    { "e1000",     .counts = E1000 },
    { "e1000e",    .counts = E1000 },
    { "i40e",      I40E, .shares_port = true },
    { "iavf",      .counts = I40E },
    { "ice",       I40E, .shares_port = true },
    { "igb",       .counts = E1000 },
    { "igc",       .counts = E1000 },
    { "ixgbe",     .counts = { { NULL, NULL, "multicast", "broadcast" } } },
    { "mlx5_core", BOTH("", "_vport_unicast", "_vport_multicast", "_vport_broadcast", "_packets"),
                   .shares_port = true, .lags = true },
    { "mlx5e_rep", .lags = true },
    { "r8169",     .counts = { { NULL, "unicast", "multicast", "broadcast" } } },
    { "tg3",       .counts = TG3("") },
    { "vmxnet3",   .counts = { { NULL, "*ucast pkts rx", "*mcast pkts rx", "*bcast pkts rx" },
                               { NULL, "*ucast pkts tx", "*mcast pkts tx", "*bcast pkts tx" } } },
};

static const int standard[DIRECTIONS][PACKET_TYPES] = {
    { ETHTOOL_A_STATS_ETH_MAC_5_RX_PKT, -1,
      ETHTOOL_A_STATS_ETH_MAC_21_RX_MCAST, ETHTOOL_A_STATS_ETH_MAC_22_RX_BCAST },
    { ETHTOOL_A_STATS_ETH_MAC_2_TX_PKT, -1,
      ETHTOOL_A_STATS_ETH_MAC_18_TX_MCAST, ETHTOOL_A_STATS_ETH_MAC_19_TX_BCAST },
};
/* clang-format on */

static const struct driver *find_driver(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        if (strcmp(drivers[i].name, name) == 0)
            return &drivers[i];
    }
    return NULL;
}

static void add(struct nic_stats *nic, enum direction direction, enum packet_type type,
                uint64_t value)
{
    nic->known[direction][type] = true;
    nic->count[direction][type] += value;
}

static void take_standard(const struct nlattr *statistic, struct nic_stats *nic)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (enum packet_type type = 0; type < PACKET_TYPES; type++) {
            if (nla_type(statistic) == standard[direction][type] &&
                nla_len(statistic) == sizeof(uint64_t))
                add(nic, direction, type, nla_get_u64(statistic));
        }
    }
}

/* Each statistic that the driver has is in a nest of its own. */
void nic_stats_parse_standard(struct nlmsghdr *message, void *nic)
{
    struct nlattr *group = NULL;
    struct nlattr *nest;
    int rest;

    if (nlmsg_valid_hdr(message, GENL_HDRLEN))
        group = nlmsg_find_attr(message, GENL_HDRLEN, ETHTOOL_A_STATS_GRP);
    if (!group)
        return;
    nla_for_each_nested(nest, group, rest) {
        if (nla_type(nest) == ETHTOOL_A_STATS_GRP_STAT && nla_ok(nla_data(nest), nla_len(nest)))
            take_standard(nla_data(nest), nic);
    }
}

static void take_private(const struct driver *driver, const char *name, uint64_t value,
                         struct nic_stats *nic)
{
    for (enum direction direction = IN; direction < DIRECTIONS; direction++) {
        for (enum packet_type type = 0; type < PACKET_TYPES; type++) {
            const char *pattern = driver->counts[direction][type];

            if (pattern && fnmatch(pattern, name, 0) == 0)
                add(nic, direction, type, value);
        }
    }
}

void nic_stats_parse_private(const char *driver, const char (*names)[ETH_GSTRING_LEN],
                             const uint64_t *values, size_t count, struct nic_stats *nic)
{
    const struct driver *row = find_driver(driver);
    char name[ETH_GSTRING_LEN + 1] = "";

    nic->lags = row && row->lags;
    for (size_t i = 0; row && i < count; i++)
        take_private(row, memcpy(name, names[i], ETH_GSTRING_LEN), values[i], nic);
}

static void read_standard(const struct nic_stats_reader *reader, int index, struct nic_stats *nic)
{
    struct genlmsghdr header = { ETHTOOL_MSG_STATS_GET, ETHTOOL_GENL_VERSION, 0 };
    struct nl_msg *request = netlink_request(reader->family, 0, &header, sizeof header);
    struct nlattr *nest = nla_nest_start(request, ETHTOOL_A_STATS_HEADER | NLA_F_NESTED);

    nla_put_u32(request, ETHTOOL_A_HEADER_DEV_INDEX, (uint32_t)index);
    nla_nest_end(request, nest);
    nest = nla_nest_start(request, ETHTOOL_A_STATS_GROUPS | NLA_F_NESTED);
    nla_put_flag(request, ETHTOOL_A_BITSET_NOMASK);
    nla_put_u32(request, ETHTOOL_A_BITSET_SIZE, ETHTOOL_STATS_ETH_MAC + 1);
    nla_put_u32(request, ETHTOOL_A_BITSET_VALUE, 1U << ETHTOOL_STATS_ETH_MAC);
    nla_nest_end(request, nest);
    netlink_call(reader->generic, request, nic_stats_parse_standard, nic, NULL);
}

/* Pages that are never touched cost nothing. */
static bool read_private(int fd, const char *name, const char *driver, struct nic_stats *nic)
{
    char *room = mmap(NULL, 2 * ROOM, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    struct ethtool_gstrings *names = (void *)room;
    struct ethtool_stats *values;
    bool ok;

    if (room == MAP_FAILED)
        return false;
    values = (void *)(room + ROOM);
    names->cmd = ETHTOOL_GSTRINGS;
    names->string_set = ETH_SS_STATS;
    values->cmd = ETHTOOL_GSTATS;
    ok = ethtool_call(fd, name, names) && ethtool_call(fd, name, values) &&
         names->len == values->n_stats;
    if (ok)
        nic_stats_parse_private(driver, (const void *)names->data, (const void *)values->data,
                                names->len, nic);
    munmap(room, 2 * ROOM);
    return ok;
}

bool nic_stats_read(const struct nic_stats_reader *reader, int index, const char *name,
                    struct nic_stats *nic)
{
    struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
    const struct driver *driver;

    *nic = (struct nic_stats){ 0 };
    if (!ethtool_call(reader->fd, name, &info))
        return errno == EOPNOTSUPP;
    info.driver[sizeof info.driver - 1] = '\0';
    driver = find_driver(info.driver);
    if (reader->generic && !(driver && (driver->shares_port || driver->lags)))
        read_standard(reader, index, nic);
    if (nic->known[IN][MULTICAST] && nic->known[IN][BROADCAST])
        return true;
    *nic = (struct nic_stats){ 0 };
    return !driver || !info.n_stats || read_private(reader->fd, name, info.driver, nic);
}

void nic_stats_reader_open(struct nic_stats_reader *reader)
{
    reader->generic = ethtool_open(&reader->family, NULL);
}

void nic_stats_reader_close(struct nic_stats_reader *reader)
{
    nl_socket_free(reader->generic);
}
