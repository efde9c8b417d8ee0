/* Deletes links that we created, and never one that we did not. */
#ifndef IFYANG_TXN_DEMOLISH_H
#define IFYANG_TXN_DEMOLISH_H

#include "txn/journal.h"

/* Set `journal` and zero the rest. The kernel's links are listed once, when first needed. */
struct demolition {
    struct journal *journal;
    bool surveyed;
    struct link_list links, guests;
};

void demolition_clear(struct demolition *demolition);

/*
 * Deletes one of our links, and those of ours that sit on it. The kernel deletes a link's children
 * with it, so this is refused if one of them is someone else's.
 */
bool demolish(struct demolition *demolition, const struct link_info *link, struct error *error);

/*
 * Deletes our links that `config` does not ask for. A failure is an error if `before` asked for the
 * link, and is only logged otherwise. `before` may be NULL.
 */
bool demolish_unwanted(struct demolition *demolition, const struct config *before,
                       const struct config *config, struct error *error);

#endif
