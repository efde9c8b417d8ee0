/* Makes one forwarding database of those of all bridges, in which an address leads to the port
 * nearest its owner. */
#ifndef IFYANG_STORE_FDB_H
#define IFYANG_STORE_FDB_H

#include "report/bridge.h"

/* Turns the kernel's entries, each with its `port` or NULL, into the two lists of a bridge_reading.
 */
void fdb_merge(struct fdb *fdb, struct fdb *nearest);

/* The entry for an address in a list that is in their order, or NULL. */
const struct fdb_entry *fdb_find(const struct fdb *nearest, const uint8_t address[MAC_SIZE]);

#endif
