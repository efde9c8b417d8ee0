/*
 * The addresses that each link accepts frames for: the rows of ifRcvAddressTable. The kernel has no
 * event for multicast membership, so the table is built when it is read, at most once a second.
 */
#ifndef IFYANG_STORE_RECEIVE_H
#define IFYANG_STORE_RECEIVE_H

#include "report/link.h"
#include "util/clock.h"

struct store;

struct receive_row {
    int index;
    struct hwaddr address;
    bool permanent;
};

struct receive_table {
    struct receive_row *rows; /* by index, then address length, then octets */
    size_t count;
    instant built;
};

void receive_clear(struct receive_table *table);
void receive_add(struct receive_table *table, int index, const struct hwaddr *address);

/* Valid until the next call. It may hold rows of links that have gone, and the same row twice. */
const struct receive_table *receive_current(struct store *store);

#endif
