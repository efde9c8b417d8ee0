/* Makes the kernel's links match a configuration: `enabled`, the links with `create`, and IP. */
#ifndef IFYANG_RECONCILE_RECONCILE_H
#define IFYANG_RECONCILE_RECONCILE_H

#include "reconcile/journal.h"

/*
 * For an edit, from the store's configuration to `config`. It stops at the first failure, unless
 * that is about an entry which the edit leaves alone.
 */
bool reconcile_edit(struct journal *journal, const struct store *store, const struct config *config,
                    struct error *error);

/*
 * The same, from `before`, for a configuration that cannot be refused: failures are logged. When
 * `reverting`, no address or neighbour is removed.
 */
void reconcile_load(struct journal *journal, const struct store *store, const struct config *before,
                    const struct config *config, bool reverting);

/* A link of this name came or went, or only came up. */
struct sighting {
    char name[NAME_SIZE];
    bool only_up;
};

/* Failures are logged, and make the result false. */
bool reconcile_follow(struct journal *journal, const struct store *store,
                      const struct sighting *sightings, size_t count);

/* Whether reconcile_follow has anything to do for this name. */
bool reconcile_cares_about(const struct config *config, const char *name);

#endif
