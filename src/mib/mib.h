/* The store as MIB objects: GET and GETNEXT from any OID, each in O(log n). It needs no master. */
#ifndef IFYANG_MIB_MIB_H
#define IFYANG_MIB_MIB_H

#include "mib/list.h"
#include "mib/mapping.h"
#include "store/store.h"
#include "util/netsnmp.h"

#define MIB_MAX_SUBTREES 32
#define MIB_MAX_PREFIX 12
#define MIB_MAX_INDEX (2 + sizeof((struct hwaddr *)0)->octets)

struct mib {
    struct store *store;
    enum compat compat;
    instant epoch;   /* when the master's sysUpTime was 0 */
    instant max_age; /* of sampled values */
    bool *stale;     /* unless it is NULL, a value that is too old sets this and is not fetched */

    /* For values that take too long to fetch while the reader waits on the loop. */
    instant asked; /* when the request came */
    bool
        *unready; /* such a value sets this while it is fetched, and the answer is then of no use */
    bool takes_any_age;  /* the request can wait no longer */
    bool in_next_column; /* the search has run off the end of one column of this table */
};

struct mib_row {
    oid index[MIB_MAX_INDEX];
    size_t length;
    void *data;
};

struct mib_region;

/* Finds the first row whose index is not less than `from`. */
typedef bool mib_seek_fn(const struct mib *mib, const oid *from, size_t length,
                         struct mib_row *row);

/* An instance that a search found. */
struct mib_cell {
    const struct mib_region *region;
    oid column;
    struct mib_row row;
};

/* Sets the value. If the row lacks this one, returns false and leaves the variable alone. */
typedef bool mib_read_fn(const struct mib *mib, const struct mib_cell *cell,
                         netsnmp_variable_list *variable);

/* A table, or a scalar as a table of one column whose only index is 0. */
struct mib_region {
    oid prefix[MIB_MAX_PREFIX]; /* what comes before the column */
    size_t prefix_length;
    oid first_column, last_column;
    mib_seek_fn *seek;
    mib_read_fn *read;
    const struct mapping *rows; /* if the mapping table has its columns; otherwise NULL */
    size_t row_count;
};

/* What we register: regions that follow each other. */
struct mib_subtree {
    const char *name;
    size_t root_length; /* of its first region's prefix and column */
    const struct mib_region *regions;
    size_t count;

    /* From its MIB and its line of list.h. */
    enum mib_claim claim;
    size_t mib_length;
    const char *mib_name;
};

/* In OID order, up to one that has no name. */
const struct mib_subtree *mib_subtrees(void);

#define SUBTREES_FOREACH(subtree)                                                                  \
    for (const struct mib_subtree *(subtree) = mib_subtrees(); (subtree)->name; (subtree)++)

#define REGIONS_FOREACH(region, subtree)                                                           \
    for (const struct mib_region *(region) = (subtree)->regions;                                   \
         (region) < (subtree)->regions + (subtree)->count; (region)++)

/* Call it on a new store, so that the MIBs can date its changes. */
void mib_prepare_store(struct store *store);

/* The region's row of the mapping table for this column, or NULL. */
const struct mapping *mib_column(const struct mib_region *region, oid column);

/* Returns its length. */
size_t mib_subtree_root(const struct mib_subtree *subtree, oid root[MIB_MAX_PREFIX + 1]);

/* The one that holds `name`, or NULL. */
const struct mib_subtree *mib_subtree_of(const oid *name, size_t length);

/* Sets the value, or noSuchObject or noSuchInstance. */
void mib_get(const struct mib *mib, netsnmp_variable_list *variable);

/*
 * Moves to the first instance after the variable's name, or at it if `inclusive`, and before `end`
 * unless end_length is 0. If there is none, returns false and leaves the variable alone.
 */
bool mib_next(const struct mib *mib, netsnmp_variable_list *variable, bool inclusive,
              const oid *end, size_t end_length);

/* The same within one subtree. */
bool mib_next_in(const struct mib *mib, const struct mib_subtree *subtree,
                 netsnmp_variable_list *variable, bool inclusive);

/* The column of ifTable or ifXTable that `name` is in, or NULL. Stores its row, or NULL. */
const struct mapping *mib_find_column(const struct mib *mib, const oid *name, size_t length,
                                      struct link **link);

/* The name of the cell that a link has in such a column. Returns its length. */
size_t mib_cell_name(const struct mapping *column, int index, oid name[MIB_MAX_PREFIX + 2]);

/* The value of a cell as SNMP sees it, without fetching anything. */
struct value mib_cell(const struct mib *mib, const struct mapping *column, const struct link *link);

void mib_encode(const struct mib *mib, enum syntax syntax, struct value value,
                netsnmp_variable_list *variable);

#endif
