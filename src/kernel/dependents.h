/* The routes that need an address, from one dump. */
#ifndef IFYANG_KERNEL_DEPENDENTS_H
#define IFYANG_KERNEL_DEPENDENTS_H

#include "kernel/route.h"

/* Start with a zeroed one. Each family's routes are listed when they are first needed. */
struct dependents {
    bool listed[FAMILIES];
    struct dependent *items; /* sorted */
    size_t count;
};

void dependents_clear(struct dependents *dependents);

/* Each returns the name of one such route, which lasts until the next call; or NULL. */

/* A route that has this address as its source. */
const char *dependent_with_source(struct dependents *dependents, struct kernel *kernel,
                                  const struct ip *source);

typedef bool hop_test(const void *context, const struct route_hop *hop);

/* A route of this family with a hop on this link, which passes the test unless that is NULL. */
const char *dependent_on_link(struct dependents *dependents, struct kernel *kernel, int index,
                              enum family family, hop_test *test, const void *context);

#endif
