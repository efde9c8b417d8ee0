/* A NIC's counts of unicasts, multicasts and broadcasts, from ethtool. It waits for the kernel. */
#ifndef IFYANG_KERNEL_NIC_STATS_H
#define IFYANG_KERNEL_NIC_STATS_H

#include <linux/ethtool.h>

#include "kernel/netlink.h"
#include "report/sample.h"

/* Set `fd` to any socket and zero the rest. */
struct nic_stats_reader {
    int fd;
    struct nl_sock *generic; /* NULL on a kernel without ethtool netlink */
    int family;
};

void nic_stats_reader_open(struct nic_stats_reader *reader);
void nic_stats_reader_close(struct nic_stats_reader *reader);

/* False if the link has gone or its driver failed; one that counts none gives none as known. */
bool nic_stats_read(const struct nic_stats_reader *reader, int index, const char *name,
                    struct nic_stats *nic);

/* Takes the standard eth-mac group from an ETHTOOL_MSG_STATS_GET_REPLY into a zeroed `nic`. */
void nic_stats_parse_standard(struct nlmsghdr *message, void *nic);

/* The same from what `ethtool -S` shows. */
void nic_stats_parse_private(const char *driver, const char (*names)[ETH_GSTRING_LEN],
                             const uint64_t *values, size_t count, struct nic_stats *nic);

#endif
