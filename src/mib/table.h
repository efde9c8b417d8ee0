/* What the code of the tables shares. */
#ifndef IFYANG_MIB_TABLE_H
#define IFYANG_MIB_TABLE_H

#include "mib/mib.h"
#include "store/sample.h"

/*
 * The least value that sub-identifier `at` can have in an index of `arity` numbers that is not less
 * than `from`. An index that `from` continues beyond is less than it.
 */
static inline int64_t least(const oid *from, size_t length, size_t at, size_t arity)
{
    return at < length ? (int64_t)from[at] + (at + 1 == arity && length > arity) : 0;
}

/* `link` may be NULL, for no row. */
static inline bool row_of_link(struct link *link, struct mib_row *row)
{
    row->index[0] = link ? (oid)link->info.index : 0;
    row->length = 1;
    row->data = link;
    return link;
}

static inline void freshen(const struct mib *mib, struct link *link, enum sample_kind kind)
{
    if (mib->stale)
        *mib->stale |= store_is_stale(link, kind, mib->max_age);
    else
        store_refresh(mib->store, link, kind, mib->max_age);
}

static inline bool read_plain(const struct mib *mib, enum syntax syntax, uint64_t number,
                              netsnmp_variable_list *variable)
{
    mib_encode(mib, syntax, (struct value){ .present = true, .number = number }, variable);
    return true;
}

#endif
