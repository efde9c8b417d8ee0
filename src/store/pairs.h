/* An ordered set of pairs of interface indexes. */
#ifndef IFYANG_STORE_PAIRS_H
#define IFYANG_STORE_PAIRS_H

#include <bsd/sys/tree.h>
#include <stdbool.h>
#include <stdint.h>

struct pair {
    RB_ENTRY(pair) node;
    int first, second;
};

/* A zeroed one is empty. */
RB_HEAD(pairs, pair);

/* Adds or removes a pair, and returns whether that changed the set. */
bool pairs_set(struct pairs *pairs, int first, int second, bool present);

/* The least member that is not less than (first, second), or NULL. Both must be at least 0. */
const struct pair *pairs_from(const struct pairs *pairs, int64_t first, int64_t second);

/* The least partner of `first` that is greater than `after`, or 0. */
int pairs_partner(const struct pairs *pairs, int first, int after);

/* `second` must be above 0. */
bool pairs_has(const struct pairs *pairs, int first, int second);

void pairs_clear(struct pairs *pairs);

#endif
