#include "kernel/ethtool_stats.h"

#include <linux/ethtool_netlink.h>
#include <netlink/genl/genl.h>
#include <sys/mman.h>

#include "kernel/ethtool.h"
#include "util/attribute.h"

/* Older kernels write as many statistics as there are, whatever room they are told of. */
#define ROOM ((size_t)16 << 20)

void ethtool_stats_open(struct ethtool *ethtool)
{
    ethtool->generic = ethtool_open(&ethtool->family, NULL);
}

void ethtool_stats_close(struct ethtool *ethtool)
{
    nl_socket_free(ethtool->generic);
}

/* The requests that we send have their header under different numbers. */
struct nl_msg *ethtool_request(const struct ethtool *ethtool, uint8_t command, int index,
                               uint32_t flags)
{
    struct genlmsghdr header = { command, ETHTOOL_GENL_VERSION, 0 };
    struct nl_msg *request = netlink_request(ethtool->family, 0, &header, sizeof header);
    int type = command == ETHTOOL_MSG_STATS_GET ? (int)ETHTOOL_A_STATS_HEADER
                                                : (int)ETHTOOL_A_PAUSE_HEADER;
    struct nlattr *nest = nest_start(request, type);

    nla_put_u32(request, ETHTOOL_A_HEADER_DEV_INDEX, (uint32_t)index);
    if (flags)
        nla_put_u32(request, ETHTOOL_A_HEADER_FLAGS, flags);
    nla_nest_end(request, nest);
    return request;
}

bool ethtool_read_standard(const struct ethtool *ethtool, int index, const char *name,
                           uint32_t groups, netlink_handler *handler, void *context)
{
    struct nl_msg *request;
    struct nlattr *nest;

    if (!ethtool->generic)
        return true;
    request = ethtool_request(ethtool, ETHTOOL_MSG_STATS_GET, index, 0);
    nest = nest_start(request, ETHTOOL_A_STATS_GROUPS);
    nla_put_flag(request, ETHTOOL_A_BITSET_NOMASK);
    nla_put_u32(request, ETHTOOL_A_BITSET_SIZE, ETHTOOL_STATS_ETH_MAC + 1);
    nla_put_u32(request, ETHTOOL_A_BITSET_VALUE, groups);
    nla_nest_end(request, nest);
    return ethtool_ask(ethtool->generic, name, request, handler, context);
}

/* Each statistic that the driver has is in a nest of its own. */
void ethtool_visit_standard(struct nlmsghdr *message,
                            void (*visit)(uint32_t group, int statistic, uint64_t value,
                                          void *context),
                            void *context)
{
    struct nlattr *group;
    struct nlattr *nest;
    int groups_left;
    int left;

    if (!nlmsg_valid_hdr(message, GENL_HDRLEN))
        return;
    nlmsg_for_each_attr(group, message, GENL_HDRLEN, groups_left) {
        if (nla_type(group) != ETHTOOL_A_STATS_GRP)
            continue;
        nla_for_each_nested(nest, group, left) {
            const struct nlattr *statistic = nla_data(nest);

            if (nla_type(nest) == ETHTOOL_A_STATS_GRP_STAT && nla_ok(statistic, nla_len(nest)) &&
                nla_len(statistic) == sizeof(uint64_t))
                visit(get_u32(nested(group, ETHTOOL_A_STATS_GRP_ID)), nla_type(statistic),
                      nla_get_u64(statistic), context);
        }
    }
}

/* Pages that are never touched cost nothing. */
bool ethtool_read_private(const struct ethtool *ethtool, const char *name,
                          struct private_stats *stats)
{
    char *room = mmap(NULL, 2 * ROOM, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    struct ethtool_gstrings *names = (void *)room;
    struct ethtool_stats *values;

    if (room == MAP_FAILED)
        return false;
    values = (void *)(room + ROOM);
    names->cmd = ETHTOOL_GSTRINGS;
    names->string_set = ETH_SS_STATS;
    values->cmd = ETHTOOL_GSTATS;
    if (!ethtool_call(ethtool->fd, name, names) || !ethtool_call(ethtool->fd, name, values) ||
        names->len != values->n_stats) {
        munmap(room, 2 * ROOM);
        return false;
    }
    *stats =
        (struct private_stats){ (const void *)names->data, (const void *)values->data, names->len };
    return true;
}

void ethtool_release_private(struct private_stats *stats)
{
    munmap((char *)stats->names - offsetof(struct ethtool_gstrings, data), 2 * ROOM);
}
