/* The kernel's IP addresses and neighbours. Each call waits for the kernel. */
#ifndef IFYANG_KERNEL_IP_H
#define IFYANG_KERNEL_IP_H

#include "kernel/kernel.h"

/* ipread.c */

/* The caller clears each table. */

/* One link's addresses and settings, or with `index` 0, the addresses of all. */
bool kernel_read_addresses(struct kernel *kernel, int index, struct ip_table *table,
                           struct error *error);

/* The permanent neighbours of all links. */
bool kernel_read_neighbours(struct kernel *kernel, struct ip_table *table, struct error *error);

/*
 * All of it for at least these links, or for all if `indexes` is NULL, on a socket of its own, so a
 * child may call it. Settings are read for the links that have an address, a neighbour or IP
 * configuration.
 */
bool ip_read_table(const struct store *store, const int *indexes, size_t count,
                   struct ip_table *table, struct error *error);

/* ipchange.c */

/* The kernel takes a `deprecated` IPv6 address as a source only if it has no other. */
bool kernel_add_address(struct kernel *kernel, const struct link_info *link,
                        const struct ip_address *address, bool deprecated, struct error *error);

/*
 * Unless it is told to `promote` one, the kernel may remove the secondary addresses of an IPv4
 * subnet with the primary. An address that is not there is no error.
 */
bool kernel_remove_address(struct kernel *kernel, const struct link_info *link,
                           const struct found_address *found, bool promote, struct error *error);

bool kernel_set_neighbour(struct kernel *kernel, const struct link_info *link,
                          const struct ip_neighbour *neighbour, struct error *error);
bool kernel_remove_neighbour(struct kernel *kernel, const struct link_info *link,
                             const struct ip *ip, struct error *error);

#endif
