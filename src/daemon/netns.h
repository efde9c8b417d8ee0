/* Ties a daemon that has --netns to the namespace of that name. */
#ifndef IFYANG_DAEMON_NETNS_H
#define IFYANG_DAEMON_NETNS_H

#include <ev.h>

#include "util/error.h"

/*
 * Fails if we are in another. Stops the loop when the name is deleted, since we would otherwise
 * keep the namespace and its links alive. `name` may be NULL, or one that `ip netns` does not know.
 */
bool netns_watch_start(struct ev_loop *loop, ev_timer *timer, const char *name,
                       struct error *error);

#endif
