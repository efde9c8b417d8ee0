/* The links that are bonds or members, and when IEEE8023-LAG-MIB last changed. */
#ifndef IFYANG_STORE_BONDS_H
#define IFYANG_STORE_BONDS_H

#include "store/link.h"
#include "store/pairs.h"

/* A zeroed one is empty. */
struct bonds {
    struct pairs links; /* (0, index) for each that has a `bonding` */
    instant changed;
    bool (*is_change)(struct bonding before, struct bonding after); /* the MIB's rule; or NULL */
};

/* Sets link->bonding from an event or a sample. NULL is for a link that is about to leave. */
void bonds_take(struct bonds *bonds, struct link *link, const struct bonding *fresh);

#endif
