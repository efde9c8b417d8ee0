/*
 * A thread that runs one job at a time. Link queries wait for the kernel's one big networking lock,
 * which a command like `ip link set group default down` holds for seconds. The event loop must not
 * wait with them, or snmpd would drop us.
 */
#ifndef IFYANG_KERNEL_WORKER_H
#define IFYANG_KERNEL_WORKER_H

#include <ev.h>
#include <stdbool.h>

#include "util/clock.h"

typedef void worker_fn(void *context);

/* `work` runs on the thread, which starts with the first job. `done` follows on the loop's. */
struct worker *worker_new(struct ev_loop *loop, worker_fn *work, worker_fn *done, void *context);

/* Waits for a running job, and does not call `done` for it. */
void worker_free(struct worker *worker);

/* The previous job must be done. */
void worker_start(struct worker *worker);

/* Returns whether the worker is idle by `deadline`, having called `done` if that was due. */
bool worker_wait(struct worker *worker, instant deadline);

#endif
