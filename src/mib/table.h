/* What a MIB is made of. CONTRIBUTING.md has the recipe for adding one. */
#ifndef IFYANG_MIB_TABLE_H
#define IFYANG_MIB_TABLE_H

#include "mib/mib.h"
#include "store/sample.h"
#include "util/alloc.h"

/* What the file of a MIB exports, under the name that list.h has for it. */
struct mib_module {
    const char *name;
    const struct mib_subtree *subtrees; /* in OID order */
    size_t count;
    void (*prepare_store)(struct store *store); /* before the store has any link; or NULL */
};

/* clang-format off */
#define LENGTH(...) COUNT_OF(((oid[]){ __VA_ARGS__ }))
#define PREFIX(...) { __VA_ARGS__ }, LENGTH(__VA_ARGS__)

/* A region's rows of the mapping table. */
#define MAPPED(rows) rows, COUNT_OF(rows)
#define UNMAPPED NULL, 0

/* A subtree of one region. The OID at the end is that of the scalar's parent, or of the table. */
#define SCALAR(name, number, read, ...) \
    { #name, LENGTH(__VA_ARGS__, number), &(const struct mib_region){ \
        PREFIX(__VA_ARGS__), number, number, mib_seek_scalar, read, UNMAPPED }, .count = 1 }
#define TABLE(name, first, last, seek, read, rows, ...) \
    { #name, LENGTH(__VA_ARGS__), &(const struct mib_region){ \
        PREFIX(__VA_ARGS__, 1), first, last, seek, read, rows }, .count = 1 }

/* A MIB that yields is one subtree, since a longer OID would win whatever the priorities. */
#define WHOLE_MIB(name, regions, ...) { name, LENGTH(__VA_ARGS__), regions, .count = COUNT_OF(regions) }
/* clang-format on */

mib_seek_fn mib_seek_scalar;

/* For a table that is indexed by ifIndex, and has a row for only some of the links. */
bool mib_seek_link_with(const struct mib *mib, bool (*has_row)(const struct mib *, struct link *),
                        const oid *from, size_t length, struct mib_row *row);

/* For a row that is a link. A value that is absent has no instance. */
mib_read_fn mib_read_mapped;

/*
 * The least value that sub-identifier `at` can have in an index of `arity` numbers that is not less
 * than `from`. An index that `from` continues beyond is less than it.
 */
static inline int64_t least(const oid *from, size_t length, size_t at, size_t arity)
{
    return at < length ? (int64_t)from[at] + (at + 1 == arity && length > arity) : 0;
}

/* `link` may be NULL, for no row. */
static inline bool mib_row_of_link(struct link *link, struct mib_row *row)
{
    row->index[0] = link ? (oid)link->info.index : 0;
    row->length = 1;
    row->data = link;
    return link;
}

static inline void mib_refresh_within(const struct mib *mib, struct link *link,
                                      enum sample_kind kind, instant max_age)
{
    if (mib->stale)
        *mib->stale |= store_is_stale(link, kind, max_age);
    else
        store_refresh(mib->store, link, kind, max_age);
}

static inline void mib_refresh(const struct mib *mib, struct link *link, enum sample_kind kind)
{
    mib_refresh_within(mib, link, kind, mib->max_age);
}

/* Sets a port's bit in a PortList, where port 1 is the top bit of the first octet. Returns the
 * list's new length. */
static inline size_t port_list_add(uint8_t *octets, size_t length, unsigned port)
{
    size_t at = (port - 1) / 8;

    octets[at] |= 0x80 >> (port - 1) % 8;
    return at < length ? length : at + 1;
}

static inline bool mib_set_number(const struct mib *mib, enum syntax syntax, uint64_t number,
                                  netsnmp_variable_list *variable)
{
    mib_encode(mib, syntax, (struct value){ .present = true, .number = number }, variable);
    return true;
}

#endif
