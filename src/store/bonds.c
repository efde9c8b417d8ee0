#include "store/bonds.h"

#include <string.h>

#include "util/alloc.h"

void bonds_take(struct bonds *bonds, struct link *link, const struct bonding *fresh)
{
    struct bonding before = link->bonding ? *link->bonding : (struct bonding){ 0 };
    struct bonding after = fresh ? *fresh : (struct bonding){ 0 };
    bool is_involved = after.bond.present || after.member.bond;

    if (!is_involved && !link->bonding)
        return;
    if (!after.details.sampled && after.member.bond == before.member.bond)
        after.details = before.details;
    if (!before.details.sampled)
        before.details = after.details; /* that we did not know them is no change */
    if (bonds->is_change && bonds->is_change(before, after))
        bonds->changed = clock_now();
    pairs_set(&bonds->links, 0, link->info.index, is_involved);
    free(link->bonding);
    link->bonding = is_involved ? memcpy(xcalloc(1, sizeof after), &after, sizeof after) : NULL;
}
