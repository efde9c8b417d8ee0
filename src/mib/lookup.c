/* Finds the instance at or after an OID, in whichever MIB it is. */
#include "mib/if_mib.h"
#include "mib/mib.h"
#include "util/alloc.h"

#define MAX_NAME (MIB_MAX_PREFIX + 1 + MIB_MAX_INDEX)

size_t mib_subtree_root(const struct mib_subtree *subtree, oid root[MIB_MAX_PREFIX + 1])
{
    const struct mib_region *first = subtree->regions;

    memcpy(root, first->prefix, sizeof first->prefix);
    root[first->prefix_length] = first->first_column;
    return subtree->root_length;
}

static bool starts_with(const oid *name, size_t length, const oid *prefix, size_t prefix_length)
{
    return length >= prefix_length && memcmp(name, prefix, prefix_length * sizeof *name) == 0;
}

const struct mib_subtree *mib_subtree_of(const oid *name, size_t length)
{
    SUBTREES_FOREACH(subtree) {
        oid root[MIB_MAX_PREFIX + 1];

        if (starts_with(name, length, root, mib_subtree_root(subtree, root)))
            return subtree;
    }
    return NULL;
}

/* The search starts where the column is if the rows have no gaps. */
const struct mapping *mib_column(const struct mib_region *region, oid column)
{
    size_t guess = column - region->first_column;

    if (guess < region->row_count && region->rows[guess].column == column)
        return &region->rows[guess];
    for (size_t i = 0; column && i < region->row_count; i++) {
        if (region->rows[i].column == column)
            return &region->rows[i];
    }
    return NULL;
}

static bool has_column(const struct mib_region *region, oid column)
{
    return column >= region->first_column && column <= region->last_column &&
           (!region->rows || mib_column(region, column));
}

/* The one in whose columns `name` is, or NULL. */
static const struct mib_region *region_of(const oid *name, size_t length)
{
    const struct mib_subtree *subtree = mib_subtree_of(name, length);

    for (size_t i = 0; subtree && i < subtree->count; i++) {
        const struct mib_region *region = &subtree->regions[i];
        size_t at = region->prefix_length;

        if (length > at && starts_with(name, length, region->prefix, at) &&
            has_column(region, name[at]))
            return region;
    }
    return NULL;
}

/* False if `name` is in no column. Otherwise cell->row.length is 0 if it names no row. */
static bool find_exact(const struct mib *mib, const oid *name, size_t length, struct mib_cell *cell)
{
    const struct mib_region *region = region_of(name, length);
    size_t at = region ? region->prefix_length : 0;

    if (!region)
        return false;
    cell->region = region;
    cell->column = name[at++];
    if (!region->seek(mib, name + at, length - at, &cell->row) ||
        snmp_oid_compare(name + at, length - at, cell->row.index, cell->row.length) != 0)
        cell->row.length = 0;
    return true;
}

void mib_get(const struct mib *mib, netsnmp_variable_list *variable)
{
    struct mib_cell cell;

    if (!find_exact(mib, variable->name, variable->name_length, &cell))
        snmp_set_var_typed_value(variable, SNMP_NOSUCHOBJECT, NULL, 0);
    else if (!cell.row.length || !cell.region->read(mib, &cell, variable))
        snmp_set_var_typed_value(variable, SNMP_NOSUCHINSTANCE, NULL, 0);
}

/* The first instance of a region that is not less than `from`. */
static bool find_from(const struct mib *mib, const struct mib_region *region, const oid *from,
                      size_t length, struct mib_cell *cell)
{
    size_t at = region->prefix_length;
    size_t index_length = 0;
    struct mib search = *mib;

    cell->region = region;
    cell->column = region->first_column;
    if (!starts_with(from, length, region->prefix, at)) {
        if (snmp_oid_compare(from, length, region->prefix, at) > 0)
            return false;
    } else if (length > at && from[at] >= region->first_column) {
        cell->column = from[at];
        index_length = length - at - 1;
    }
    for (; cell->column <= region->last_column; cell->column++, index_length = 0) {
        if (!has_column(region, cell->column))
            continue;
        if (region->seek(&search, from + at + 1, index_length, &cell->row))
            return true;
        search.in_next_column = true;
    }
    return false;
}

static size_t name_cell(const struct mib_cell *cell, oid name[MAX_NAME])
{
    size_t at = cell->region->prefix_length;

    memcpy(name, cell->region->prefix, sizeof cell->region->prefix);
    name[at++] = cell->column;
    memcpy(name + at, cell->row.index, cell->row.length * sizeof *name);
    return at + cell->row.length;
}

static bool is_past(const oid *name, size_t length, const oid *end, size_t end_length)
{
    return end_length && snmp_oid_compare(name, length, end, end_length) >= 0;
}

static bool next_within(const struct mib *mib, const struct mib_subtree *subtree,
                        netsnmp_variable_list *variable, bool inclusive, const oid *end,
                        size_t end_length)
{
    /* No instance is as long as this, so the rest of a longer name decides nothing. */
    size_t length = variable->name_length <= MAX_NAME ? variable->name_length : MAX_NAME + 1;
    oid name[MAX_NAME + 2];
    struct mib_cell cell;

    memcpy(name, variable->name, length * sizeof *name);
    if (!inclusive)
        name[length++] = 0; /* the very next OID */
    REGIONS_FOREACH(region, subtree) {
        if (is_past(region->prefix, region->prefix_length, end, end_length))
            return false;
        while (find_from(mib, region, name, length, &cell)) {
            length = name_cell(&cell, name);
            if (is_past(name, length, end, end_length))
                return false;
            if (region->read(mib, &cell, variable))
                return snmp_set_var_objid(variable, name, length) == 0;
            name[length++] = 0;
        }
    }
    return false;
}

bool mib_next(const struct mib *mib, netsnmp_variable_list *variable, bool inclusive,
              const oid *end, size_t end_length)
{
    SUBTREES_FOREACH(subtree) {
        if (next_within(mib, subtree, variable, inclusive, end, end_length))
            return true;
    }
    return false;
}

bool mib_next_in(const struct mib *mib, const struct mib_subtree *subtree,
                 netsnmp_variable_list *variable, bool inclusive)
{
    return next_within(mib, subtree, variable, inclusive, NULL, 0);
}

const struct mapping *mib_find_column(const struct mib *mib, const oid *name, size_t length,
                                      struct link **link)
{
    struct mib_cell cell;

    if (!find_exact(mib, name, length, &cell) ||
        (cell.region->rows != if_table && cell.region->rows != if_x_table))
        return NULL;
    *link = cell.row.length ? cell.row.data : NULL;
    return mib_column(cell.region, cell.column);
}

size_t mib_cell_name(const struct mapping *column, int index, oid name[MIB_MAX_PREFIX + 2])
{
    const struct mib_subtree *subtree = mib_subtrees();
    const struct mib_region *region;

    while (mib_column(subtree->regions, column->column) != column)
        subtree++;
    region = subtree->regions;
    memcpy(name, region->prefix, sizeof region->prefix);
    name[region->prefix_length] = column->column;
    name[region->prefix_length + 1] = (oid)index;
    return region->prefix_length + 2;
}
