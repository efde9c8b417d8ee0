/* What /proc/net says about links. Reading it needs no networking lock. */
#ifndef IFYANG_KERNEL_PROCFS_H
#define IFYANG_KERNEL_PROCFS_H

#include "store/store.h"

/* Calls rcv_address_add for each multicast address that some link has joined. */
void procfs_list_multicast(struct rcv_address_table *table);

/* Gives the store a sample of every link's counters. Any socket will do. */
void procfs_read_counters(struct store *store, int socket);

/* Reads one line of /proc/net/dev, and cuts it off after the name, which it returns. Or NULL. */
const char *procfs_parse_counters(char *line, struct counters *counters);

/* Whether a program of this namespace, such as keepalived, has a raw socket for VRRP. */
bool procfs_has_vrrp_socket(void);

/* Whether the kernel is a 32-bit one, whatever we are. We must have a netlink socket. */
bool procfs_kernel_has_32_bits(void);

#endif
