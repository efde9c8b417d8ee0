/* A NIC's counts of errors and its flow control, from ethtool. It waits for the kernel. */
#ifndef IFYANG_KERNEL_ETHERNET_H
#define IFYANG_KERNEL_ETHERNET_H

#include "kernel/ethtool_stats.h"
#include "report/ethernet.h"

/*
 * `ethernet` comes with the kernel's counts. The driver's replace them where it has any: those of
 * the standard groups, or else those of `ethtool -S`. False if the link has gone or sleeps, or its
 * driver failed.
 */
bool ethernet_read(const struct ethtool *ethtool, int index, const char *name,
                   struct ethernet *ethernet);

/* The three steps of that, in their order. The last two take replies, and a struct ethernet. */
void ethernet_parse_private(const struct private_stats *stats, struct ethernet *ethernet);
netlink_handler ethernet_parse_standard, ethernet_parse_pause;

#endif
