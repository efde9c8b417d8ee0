/* The links that the filter keeps out of the store, and the masters that they are ports of. */
#ifndef IFYANG_STORE_HIDDEN_H
#define IFYANG_STORE_HIDDEN_H

#include "store/pairs.h"

/* A zeroed one is empty. */
struct hidden {
    struct pairs links; /* (index, master), where the master is 0 for none */
    struct pairs ports; /* (master, index) */
};

void hidden_clear(struct hidden *hidden);

/* Each returns the master that the link had until now, or 0. */
int hidden_add(struct hidden *hidden, int index, int master);
int hidden_remove(struct hidden *hidden, int index);

/* The least index of a hidden link that is greater than `after`, or 0. */
int hidden_next(const struct hidden *hidden, int after);

bool hidden_has(const struct hidden *hidden, int index);
bool hidden_has_port_of(const struct hidden *hidden, int master);

#endif
