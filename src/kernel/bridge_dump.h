/* Reads all bridges, on a socket of its own. It waits for the kernel, so it is for a thread or a
 * child. */
#ifndef IFYANG_KERNEL_BRIDGE_DUMP_H
#define IFYANG_KERNEL_BRIDGE_DUMP_H

#include "kernel/netlink.h"
#include "store/store.h"
#include "util/error.h"

/* `numbers` is from bridges_copy_numbers. NULL on failure. */
struct bridge_reading *bridge_dump(enum bridge_scope scope, const struct port_number *numbers,
                                   struct error *error);

/* The same for a child, which gives the reading to its copy of the store. */
const struct bridge_reading *bridge_dump_into(struct store *store, enum bridge_scope scope,
                                              struct error *error);

/* Adds a message of the forwarding databases to `context`, a reading that has its ports. */
void bridge_dump_take_entry(struct nlmsghdr *message, void *context);

#endif
