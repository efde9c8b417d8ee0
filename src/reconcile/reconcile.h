/* Makes the kernel's links match a configuration: `enabled`, the links with `create`, and IP. */
#ifndef IFYANG_RECONCILE_RECONCILE_H
#define IFYANG_RECONCILE_RECONCILE_H

#include "reconcile/journal.h"

#define PARTS 6

/* Of what the configuration says about one name. The file `applied` stores these numbers. */
enum part {
    PART_LINK = 1 << 0,   /* how a link of ours is made */
    PART_MASTER = 1 << 1, /* that it is a port of a link of ours */
    PART_ENABLED = 1 << 2,
    PART_SETTINGS = 1 << 3, /* the MTU and forwarding */
    PART_ADDRESSES = 1 << 4,
    PART_NEIGHBOURS = 1 << 5,
    PART_IP = PART_SETTINGS | PART_ADDRESSES | PART_NEIGHBOURS,
    PART_OWN = PART_ENABLED | PART_IP,
    PART_ALL = PART_LINK | PART_MASTER | PART_OWN,
    /* The manager has just configured the link, so our addresses go behind all that it has now. */
    PART_BEHIND_MANAGER = 1 << 6,
    PART_CREATED = 1 << 7, /* by the pass that is under way */
};

/*
 * For an edit, from the store's configuration to `config`. What the edit has `named`, which may be
 * NULL, is applied even if it is unchanged. It stops at the first failure, unless that is about
 * something which the edit does not change.
 */
bool reconcile_edit(struct journal *journal, const struct config *config,
                    const struct config_named *named, struct error *error);

/* In the rest, a failure is only logged. */

/* The same for a file that was edited by hand. Returns whether all of it was applied. */
bool reconcile_reload(struct journal *journal, const struct config *config);

/* Cleans up after a crash: deletes our links that have no entry, and marks those that have one. */
void reconcile_sweep(struct journal *journal);

/* Something has happened to the link of this name that makes these parts due. */
struct due_entry {
    const char *name;
    unsigned parts;
    bool on_trial;   /* a change that waits to be confirmed has a say in them */
    unsigned failed; /* of the parts */
};

/* Applies those entries whose `on_trial` is as given, and sets their `failed`. */
void reconcile_follow(struct journal *journal, struct due_entry *due_entries, size_t count,
                      bool on_trial);

#endif
