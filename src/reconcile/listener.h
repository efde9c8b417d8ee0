/* Tells at once when a network manager has something new to say. */
#ifndef IFYANG_RECONCILE_LISTENER_H
#define IFYANG_RECONCILE_LISTENER_H

#include <ev.h>

/* `index` is that of the link, or 0 if any link may be meant. */
typedef void listener_fn(void *context, int index);

/* Returns NULL, with a warning, if the kernel has no inotify to spare. */
struct listener *listener_start(struct ev_loop *loop, listener_fn *notify, void *context);
void listener_stop(struct listener *listener);

#endif
