/* Makes the kernel's links match a configuration: `enabled`, the links with `create`, and IP. */
#ifndef IFYANG_RECONCILE_RECONCILE_H
#define IFYANG_RECONCILE_RECONCILE_H

#include "reconcile/journal.h"

/* Of what the configuration says about one name. */
enum part {
    PART_LINKS =
        1 << 0, /* the created links that have this name, sit on it, or have it as a port */
    PART_ENABLED = 1 << 1,
    PART_SETTINGS = 1 << 2,  /* the MTU and forwarding */
    PART_ADDRESSES = 1 << 3, /* and neighbours */
    PART_ALL = (1 << 4) - 1,
    /* The manager has just configured the link, so our addresses go behind all that it has now. */
    PART_BEHIND_MANAGER = 1 << 4,
};

/*
 * For an edit, from the store's configuration to `config`. What the edit has `named`, which may be
 * NULL, is applied even if it is unchanged. It stops at the first failure, unless that is about
 * something which the edit does not change.
 */
bool reconcile_edit(struct journal *journal, const struct config *config,
                    const struct config_named *named, struct error *error);

/* In the next three, a failure is only logged. */

/* The same for a file that was edited by hand. */
void reconcile_reload(struct journal *journal, const struct config *config);

/* The same for the way back after an undo, which has removed what was to be removed. */
void reconcile_revert(struct journal *journal, const struct config *config);

typedef void postpone_fn(void *context, const char *name, unsigned parts);

/*
 * Applies all of the configuration, and passes the entries that must wait for a manager to
 * `postpone`. If that is NULL, it applies only the created links and the links that they use.
 */
void reconcile_start(struct journal *journal, const struct config *config, postpone_fn *postpone,
                     void *context);

/* Something has happened to the link of this name that makes these parts due. */
struct due_entry {
    char name[NAME_SIZE];
    unsigned parts;
};

/* Failures are logged, and make the result false. */
bool reconcile_follow(struct journal *journal, const struct due_entry *due_entries, size_t count);

/* Whether reconcile_follow has anything to do for this name. */
bool reconcile_cares_about(const struct config *config, const char *name);

/* The manager that the link's entry waits for. Our links, and the ports of those, have none. */
struct manager reconcile_manager(struct host *host, const struct config *config,
                                 const struct link_info *link);

#endif
