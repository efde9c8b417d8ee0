/* Restores objects, and later those that had to wait for a link's carrier or for its manager. */
#ifndef IFYANG_RECONCILE_RETRY_H
#define IFYANG_RECONCILE_RETRY_H

#include "reconcile/restore.h"

/* Hears of all that waits, whenever that has changed, so that it can outlast a crash. */
typedef void retry_fn(void *context, const struct postponed *postponed);

struct retry *retry_start(struct ev_loop *loop, struct host *host, retry_fn *on_change,
                          void *context);

/* Blocks for some seconds if anything still waits, and then gives that its last try. */
void retry_stop(struct retry *retry);

/* Adds to what waits, and leaves `postponed` empty. */
void retry_add(struct retry *retry, struct postponed *postponed);

/* As restore_objects. */
void retry_restore(struct retry *retry, const struct inventory *losses, struct inventory *now,
                   enum restore_purpose purpose);

#endif
