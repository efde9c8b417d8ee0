/* An ordered set of pairs of interface indexes, which counts how often each was added. */
#ifndef IFYANG_STORE_PAIRS_H
#define IFYANG_STORE_PAIRS_H

#include <bsd/sys/tree.h>
#include <stdbool.h>
#include <stdint.h>

struct pair {
    RB_ENTRY(pair) node;
    int first, second;
    unsigned copies;
};

/* A zeroed one is empty. */
RB_HEAD(pairs, pair);

/* Each returns whether membership changed. Only a member may be removed. */
bool pairs_add(struct pairs *pairs, int first, int second);
bool pairs_remove(struct pairs *pairs, int first, int second);

/* The least member that is not less than (first, second), or NULL. Both must be at least 0. */
const struct pair *pairs_from(const struct pairs *pairs, int64_t first, int64_t second);

/* The least partner of `first` that is greater than `after`, or 0. */
int pairs_partner(const struct pairs *pairs, int first, int after);

void pairs_clear(struct pairs *pairs);

#endif
