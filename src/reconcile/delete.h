/* Deletes links that we created, and never one that we did not. */
#ifndef IFYANG_RECONCILE_DELETE_H
#define IFYANG_RECONCILE_DELETE_H

#include "reconcile/journal.h"
#include "reconcile/owner.h"

/* Set `journal` and zero the rest. The kernel's links are listed once, when first needed. */
struct deletion {
    struct journal *journal;
    struct snapshot snapshot;
};

/*
 * Deletes one of our links, and those of ours that sit on it. The kernel deletes a link's children
 * with it, so this is refused if one of them is someone else's.
 */
bool delete_link(struct deletion *deletion, const struct link_info *link, struct error *error);

/*
 * Deletes our links that `before` asked for and `config` does not. If `before` is NULL, it deletes
 * all that `config` does not ask for, and only logs a failure.
 */
bool delete_unwanted(struct deletion *deletion, const struct config *before,
                     const struct config *config, struct error *error);

#endif
