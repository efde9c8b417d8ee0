/* Notices links that come, go or come up, and that the configuration has something to say about. */
#ifndef IFYANG_RECONCILE_WATCH_H
#define IFYANG_RECONCILE_WATCH_H

#include <ev.h>

#include "reconcile/reconcile.h"

/* Does what reconcile_follow does, outside any event of the store. */
typedef bool watch_fn(void *context, const struct sighting *sightings, size_t count);

struct watch *watch_start(struct ev_loop *loop, struct store *store, watch_fn *follow,
                          void *context);
void watch_stop(struct watch *watch);

#endif
