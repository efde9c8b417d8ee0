/* The store's source of the values that have no events. */
#ifndef IFYANG_KERNEL_SAMPLER_H
#define IFYANG_KERNEL_SAMPLER_H

#include <ev.h>

#include "store/store.h"
#include "util/error.h"

/* `events` is the socket of link events, from which it reads none. */
struct sampler *sampler_open(struct ev_loop *loop, struct store *store, int events,
                             struct error *error);
void sampler_close(struct sampler *sampler);

#endif
