/* Makes the kernel's links match a configuration: `enabled`, and the links with `create`. */
#ifndef IFYANG_RECONCILE_RECONCILE_H
#define IFYANG_RECONCILE_RECONCILE_H

#include "reconcile/journal.h"

/*
 * For an edit, from the store's configuration to `config`. It stops at the first failure, unless
 * that is about an entry which the edit leaves alone.
 */
bool reconcile_edit(struct journal *journal, const struct store *store, const struct config *config,
                    struct error *error);

/* The same, from `before`, for a configuration that cannot be refused: failures are logged. */
void reconcile_load(struct journal *journal, const struct store *store, const struct config *before,
                    const struct config *config);

/* Links of these names came or went. Failures are logged, and make the result false. */
bool reconcile_follow(struct journal *journal, const struct store *store, char (*names)[NAME_SIZE],
                      size_t count);

/* Whether reconcile_follow has anything to do for this name. */
bool reconcile_cares_about(const struct config *config, const char *name);

#endif
