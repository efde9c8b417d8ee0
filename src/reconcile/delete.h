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
 * Deletes our links that `config` does not ask for. A failure is an error if `before` asked for the
 * link, and is only logged otherwise. `before` may be NULL.
 */
bool delete_unwanted(struct deletion *deletion, const struct config *before,
                     const struct config *config, struct error *error);

#endif
