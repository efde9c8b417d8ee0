/* A driver's statistics, from ethtool. Each call waits for the kernel. */
#ifndef IFYANG_KERNEL_ETHTOOL_STATS_H
#define IFYANG_KERNEL_ETHTOOL_STATS_H

#include <linux/ethtool.h>

#include "kernel/netlink.h"

/* Set `fd` to any socket and zero the rest. */
struct ethtool {
    int fd;
    struct nl_sock *generic; /* NULL on a kernel without ethtool netlink */
    int family;
};

void ethtool_stats_open(struct ethtool *ethtool);
void ethtool_stats_close(struct ethtool *ethtool);

/* A request about one link. `flags` are ETHTOOL_FLAG_*. */
struct nl_msg *ethtool_request(const struct ethtool *ethtool, uint8_t command, int index,
                               uint32_t flags);

/*
 * Asks for standard groups, which are a mask of ETHTOOL_STATS_*. The kernel may know none. False if
 * the link has gone or sleeps.
 */
bool ethtool_read_standard(const struct ethtool *ethtool, int index, const char *name,
                           uint32_t groups, netlink_handler *handler, void *context);

/* Goes through the statistics in the reply to that. */
void ethtool_visit_standard(struct nlmsghdr *message,
                            void (*visit)(uint32_t group, int statistic, uint64_t value,
                                          void *context),
                            void *context);

/* What `ethtool -S` shows. A name that fills its room has no NUL. */
struct private_stats {
    const char (*names)[ETH_GSTRING_LEN];
    const uint64_t *values;
    size_t count;
};

/* Takes the kernel's form of the name. Release the result unless this fails. */
bool ethtool_read_private(const struct ethtool *ethtool, const char *name,
                          struct private_stats *stats);
void ethtool_release_private(struct private_stats *stats);

#endif
