/* The routes that the kernel would remove or change along with an address, from one dump. */
#ifndef IFYANG_KERNEL_DEPENDENTS_H
#define IFYANG_KERNEL_DEPENDENTS_H

#include "kernel/kernel.h"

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

/* An IPv4 route over this link: any, or if `subnet` is not NULL, one whose gateway is in that. */
const char *dependent_on_link(struct dependents *dependents, struct kernel *kernel, int index,
                              const struct ip_address *subnet);

#endif
