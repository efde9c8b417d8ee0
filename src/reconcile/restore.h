/*
 * Gives back the addresses, neighbours, nexthops and routes that a change took, except those that
 * have an owner who will renew them, or may have withdrawn them. It then asks the kernel, and notes
 * each that is not as it was.
 */
#ifndef IFYANG_RECONCILE_RESTORE_H
#define IFYANG_RECONCILE_RESTORE_H

#include "kernel/inventory.h"
#include "reconcile/host.h"

/* What cannot be given back yet. A zeroed one is empty. */
struct postponed {
    struct inventory objects;
    int *links; /* that must first have a carrier, and all that their manager gives them */
    size_t link_count;
};

enum restore_purpose {
    RESTORE_UNDO,
    RESTORE_REBUILD, /* the change stands, so what it took on purpose is only named */
    RESTORE_LAST_TRY,
};

/*
 * `now` is an inventory that was just taken. What was on a link of ours that has gone goes to the
 * link of ours that has its name now. Nothing is postponed at the last try.
 */
void restore_objects(struct host *host, const struct inventory *losses, struct inventory *now,
                     enum restore_purpose purpose, struct postponed *postponed);

#endif
