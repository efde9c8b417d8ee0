/* Notices links that come or go and that the configuration has something to say about. */
#ifndef IFYANG_RECONCILE_WATCH_H
#define IFYANG_RECONCILE_WATCH_H

#include <ev.h>

#include "store/store.h"

/* Does what reconcile_follow does, outside any event of the store. */
typedef bool watch_fn(void *context, char (*names)[NAME_SIZE], size_t count);

struct watch *watch_start(struct ev_loop *loop, struct store *store, watch_fn *follow,
                          void *context);
void watch_stop(struct watch *watch);

#endif
