/* What every change and every undo works with. */
#ifndef IFYANG_RECONCILE_HOST_H
#define IFYANG_RECONCILE_HOST_H

#include "kernel/kernel.h"
#include "reconcile/manager.h"
#include "util/keys.h"
#include "util/notes.h"

struct host {
    struct kernel *kernel;
    const struct store *store;
    void (*heartbeat)(void); /* called at each step, since thousands can take minutes; or NULL */
    struct managers managers;
    struct notes notes;  /* of the work that is under way */
    struct keys undone;  /* the indexes of links that an undo has set back, until that was seen */
    struct retry *retry; /* see retry.h */
};

static inline void host_send_heartbeat(const struct host *host)
{
    if (host->heartbeat)
        host->heartbeat();
}

#endif
