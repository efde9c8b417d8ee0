/* A NIC's counts of unicasts, multicasts and broadcasts, from ethtool. It waits for the kernel. */
#ifndef IFYANG_KERNEL_NIC_STATS_H
#define IFYANG_KERNEL_NIC_STATS_H

#include "kernel/ethtool_stats.h"
#include "report/sample.h"

/* False if the link has gone or sleeps, or its driver failed. One that counts none knows none. */
bool nic_stats_read(const struct ethtool *ethtool, int index, const char *name,
                    struct nic_stats *nic);

/* Takes the standard eth-mac group from an ETHTOOL_MSG_STATS_GET_REPLY into a zeroed `nic`. */
void nic_stats_parse_standard(struct nlmsghdr *message, void *nic);

/* The same from what `ethtool -S` shows. */
void nic_stats_parse_private(const char *driver, const struct private_stats *stats,
                             struct nic_stats *nic);

/* The last step. It leaves a link's octets and packets of each direction with one source. */
void nic_stats_settle(const char *driver, struct nic_stats *nic);

#endif
