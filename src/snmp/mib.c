#include "snmp/mib.h"

#include "util/alloc.h"

#define MAX_NAME (MIB_MAX_PREFIX + 1 + MIB_MAX_INDEX)

/* An instance that a search found. */
struct cell {
    const struct mib_region *region;
    oid column;
    struct mib_row row;
};

size_t mib_region_root(const struct mib_region *region, oid root[MIB_MAX_PREFIX + 1])
{
    memcpy(root, region->prefix, sizeof region->prefix);
    root[region->prefix_length] = region->first_column;
    return region->scalar ? region->prefix_length + 1 : region->prefix_length - 1;
}

static bool starts_with(const oid *name, size_t length, const oid *prefix, size_t prefix_length)
{
    return length >= prefix_length && memcmp(name, prefix, prefix_length * sizeof *name) == 0;
}

const struct mib_region *mib_region_of(const oid *name, size_t length)
{
    for (size_t i = 0; i < mib_region_count; i++) {
        oid root[MIB_MAX_PREFIX + 1];

        if (starts_with(name, length, root, mib_region_root(&mib_regions[i], root)))
            return &mib_regions[i];
    }
    return NULL;
}

/* False if `name` is in no column. Otherwise cell->row.length is 0 if it names no row. */
static bool find_exact(const struct mib *mib, const oid *name, size_t length, struct cell *cell)
{
    const struct mib_region *region = mib_region_of(name, length);
    size_t at = region ? region->prefix_length : 0;

    if (!region || length <= at || !starts_with(name, length, region->prefix, at) ||
        name[at] < region->first_column || name[at] > region->last_column)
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
    struct cell cell;

    if (!find_exact(mib, variable->name, variable->name_length, &cell))
        snmp_set_var_typed_value(variable, SNMP_NOSUCHOBJECT, NULL, 0);
    else if (!cell.row.length)
        snmp_set_var_typed_value(variable, SNMP_NOSUCHINSTANCE, NULL, 0);
    else
        cell.region->read(mib, &cell.row, cell.column, variable);
}

/* The first instance of a region that is not less than `from`. */
static bool find_from(const struct mib *mib, const struct mib_region *region, const oid *from,
                      size_t length, struct cell *cell)
{
    size_t at = region->prefix_length;
    size_t index_length = 0;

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
        if (region->seek(mib, from + at + 1, index_length, &cell->row))
            return true;
    }
    return false;
}

static size_t name_cell(const struct cell *cell, oid name[MAX_NAME])
{
    size_t at = cell->region->prefix_length;

    memcpy(name, cell->region->prefix, sizeof cell->region->prefix);
    name[at++] = cell->column;
    memcpy(name + at, cell->row.index, cell->row.length * sizeof *name);
    return at + cell->row.length;
}

static bool next_among(const struct mib *mib, const struct mib_region *region, size_t count,
                       netsnmp_variable_list *variable, bool inclusive, const oid *end,
                       size_t end_length)
{
    /* No instance is as long as this, so the rest of a longer name decides nothing. */
    size_t length = variable->name_length <= MAX_NAME ? variable->name_length : MAX_NAME + 1;
    oid name[MAX_NAME + 2];
    struct cell cell;

    memcpy(name, variable->name, length * sizeof *name);
    if (!inclusive)
        name[length++] = 0; /* the very next OID */
    for (; count; count--, region++) {
        if (end_length &&
            snmp_oid_compare(region->prefix, region->prefix_length, end, end_length) >= 0)
            return false;
        if (find_from(mib, region, name, length, &cell))
            break;
    }
    if (!count)
        return false;
    length = name_cell(&cell, name);
    if (end_length && snmp_oid_compare(name, length, end, end_length) >= 0)
        return false;
    snmp_set_var_objid(variable, name, length);
    region->read(mib, &cell.row, cell.column, variable);
    return true;
}

bool mib_next(const struct mib *mib, netsnmp_variable_list *variable, bool inclusive,
              const oid *end, size_t end_length)
{
    return next_among(mib, mib_regions, mib_region_count, variable, inclusive, end, end_length);
}

bool mib_next_in(const struct mib *mib, const struct mib_region *region,
                 netsnmp_variable_list *variable, bool inclusive)
{
    return next_among(mib, region, 1, variable, inclusive, NULL, 0);
}

static const struct mib_region *region_of_table(enum mib_table table)
{
    const struct mib_region *region = mib_regions;

    while (strcmp(region->name, table == IF_TABLE ? "ifTable" : "ifXTable") != 0)
        region++;
    return region;
}

const struct mapping *mib_find_column(const struct mib *mib, const oid *name, size_t length,
                                      struct link **link)
{
    struct cell cell;

    if (!find_exact(mib, name, length, &cell))
        return NULL;
    for (enum mib_table table = IF_TABLE; table <= IF_X_TABLE; table++) {
        if (cell.region == region_of_table(table)) {
            *link = cell.row.length ? cell.row.data : NULL;
            return mapping_column(table, (unsigned)cell.column);
        }
    }
    return NULL;
}

size_t mib_cell_name(const struct mapping *column, int index, oid name[MIB_MAX_PREFIX + 2])
{
    const struct mib_region *region = region_of_table(column->table);

    memcpy(name, region->prefix, sizeof region->prefix);
    name[region->prefix_length] = column->column;
    name[region->prefix_length + 1] = (oid)index;
    return region->prefix_length + 2;
}
