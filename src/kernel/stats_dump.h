/* The counters of all links from one RTM_GETSTATS. Reading them waits for the kernel. */
#ifndef IFYANG_KERNEL_STATS_DUMP_H
#define IFYANG_KERNEL_STATS_DUMP_H

#include "kernel/netlink.h"
#include "store/store.h"

/* A zeroed one is empty. */
struct stats_dump {
    struct dumped_stats *items;
    size_t count;
};

/* For any thread. Links that come or go meanwhile may be missing. */
void stats_dump_read(struct stats_dump *dump, struct nl_sock *socket);

/* Gives them to the store as samples, and empties the dump. `taken` is as for store_take_samples.
 */
void stats_dump_deliver(struct stats_dump *dump, struct store *store, instant taken);

void stats_dump_clear(struct stats_dump *dump);

#endif
