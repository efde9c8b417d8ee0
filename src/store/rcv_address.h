/*
 * The addresses that each link accepts frames for: the rows of ifRcvAddressTable. The kernel has no
 * event for multicast membership, so the table is built when it is read, at most once a second.
 */
#ifndef IFYANG_STORE_RCV_ADDRESS_H
#define IFYANG_STORE_RCV_ADDRESS_H

#include "report/link.h"
#include "util/clock.h"

struct store;

struct rcv_address_row {
    int index;
    struct hwaddr address;
    bool permanent;
};

struct rcv_address_table {
    struct rcv_address_row *rows; /* by index, then address length, then octets */
    size_t count;
    instant built;
};

void rcv_address_clear(struct rcv_address_table *table);
void rcv_address_add(struct rcv_address_table *table, int index, const struct hwaddr *address);

/* Valid until the next call. It may hold rows of links that have gone, and the same row twice. */
const struct rcv_address_table *rcv_address_current(struct store *store);

#endif
