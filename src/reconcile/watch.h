/*
 * Notices links that come, go, come up or are configured anew by their manager, and that the
 * configuration has something to say about. A link that we did not create waits for its manager.
 */
#ifndef IFYANG_RECONCILE_WATCH_H
#define IFYANG_RECONCILE_WATCH_H

#include <ev.h>

#include "reconcile/reconcile.h"

/* Does what reconcile_follow does, outside any event of the store. */
typedef bool watch_fn(void *context, const struct due_entry *due_entries, size_t count);

struct watch *watch_start(struct ev_loop *loop, struct store *store, struct host *host,
                          watch_fn *follow, void *context);
void watch_stop(struct watch *watch);

/* Has these parts of an entry applied in their turn. A postpone_fn for a struct watch. */
void watch_add(void *watch, const char *name, unsigned parts);

/* Applies now what would otherwise be applied at the loop's next turn. */
void watch_flush(struct watch *watch);

#endif
