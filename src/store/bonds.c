#include "store/bonds.h"

#include <string.h>

#include "mib/mapping.h"
#include "util/alloc.h"

static bool is_same(enum syntax syntax, struct value a, struct value b)
{
    return a.present == b.present && a.number == b.number &&
           (!a.present || syntax != SYNTAX_ADDRESS || memcmp(a.text, b.text, a.number) == 0);
}

static bool changes_a_cell(struct bonding before, struct bonding after)
{
    const struct link old = { .bonding = &before };
    const struct link new = { .bonding = &after };

    for (const struct mapping *row = mappings; row < mappings + mapping_count; row++) {
        if (row->needs == SAMPLE_BONDING && row->object && row->get &&
            !is_same(row->syntax, row->get(&old), row->get(&new)))
            return true;
    }
    return false;
}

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
    if (changes_a_cell(before, after))
        bonds->changed = clock_now();
    pairs_set(&bonds->links, 0, link->info.index, is_involved);
    free(link->bonding);
    link->bonding = is_involved ? memcpy(xcalloc(1, sizeof after), &after, sizeof after) : NULL;
}
