/* The store's source of counters, speeds, aliases and multicast addresses. */
#ifndef IFYANG_KERNEL_SAMPLER_H
#define IFYANG_KERNEL_SAMPLER_H

#include <ev.h>

#include "store/store.h"
#include "util/error.h"

struct sampler *sampler_open(struct ev_loop *loop, struct store *store, struct error *error);
void sampler_close(struct sampler *sampler);

#endif
