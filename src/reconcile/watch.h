/*
 * Applies the configuration where no request asks for it. It keeps the ledger up to date, and has
 * what is due applied once the link's manager has had its turn.
 */
#ifndef IFYANG_RECONCILE_WATCH_H
#define IFYANG_RECONCILE_WATCH_H

#include <ev.h>

#include "reconcile/reconcile.h"

struct watch_setup {
    struct ev_loop *loop;
    struct store *store;
    struct host *host;
    bool only_created; /* it applies only what the links that we create need */

    /* Does what reconcile_follow does, outside any event of the store. */
    void (*follow)(void *context, struct due_entry *due_entries, size_t count);
    /* Gets the content of the file `applied` whenever that has changed. */
    void (*save)(void *context, const struct buf *content);
    void *context;
};

/*
 * Goes on from `saved`, the content of that file. If that is not of this boot, all of the store's
 * configuration is due, unless it `is_applied`. What need not wait is applied before this returns.
 */
struct watch *watch_start(const struct watch_setup *setup, const char *saved, bool is_applied);
void watch_stop(struct watch *watch);

/* The store has another configuration or another saved one. Its changes are due or `is_applied`. */
void watch_configure(struct watch *watch, bool is_applied);

/* If the change was undone, applies now what was applied for its sake to links that came since. */
void watch_end_trial(struct watch *watch, bool was_undone);

/* Applies now what has failed, for when that has become allowed. */
void watch_retry(struct watch *watch);

/* The manager for which the addresses of this link wait, or NULL. */
const char *watch_awaited_manager(const struct watch *watch, const char *name);

#endif
