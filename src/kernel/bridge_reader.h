/* The store's source of readings of the bridges. It has a thread for each scope, from its first
 * use. */
#ifndef IFYANG_KERNEL_BRIDGE_READER_H
#define IFYANG_KERNEL_BRIDGE_READER_H

#include <ev.h>

#include "store/store.h"

struct bridge_reader *bridge_reader_open(struct ev_loop *loop, struct store *store);
void bridge_reader_close(struct bridge_reader *reader);

#endif
