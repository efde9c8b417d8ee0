/* Link-layer multicast membership. */
#ifndef IFYANG_KERNEL_MULTICAST_H
#define IFYANG_KERNEL_MULTICAST_H

#include "store/receive.h"

/* Adds every link's groups. */
void multicast_list(struct receive_table *table);

#endif
