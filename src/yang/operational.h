/* Builds the operational datastore from the store, each time that someone asks. */
#ifndef IFYANG_YANG_OPERATIONAL_H
#define IFYANG_YANG_OPERATIONAL_H

#include "store/store.h"
#include "yang/tree.h"

/* The interfaces that are asked for. A zeroed one has them all. */
struct selection {
    bool limited;
    const char **names; /* each at most once */
    size_t count;
};

/* Appends why an entry is not wholly in effect, or nothing. */
typedef void explain_fn(const struct store *store, const struct config_entry *entry,
                        struct buf *reason);

struct operational_options {
    bool deprecated;  /* /interfaces-state in place of /interfaces */
    bool with_origin; /* RFC 8342 section 5.3.4 */
    struct selection only;
    const struct ip_table *ip; /* or NULL */
    explain_fn *explain;       /* or NULL */
};

struct lyd_node *operational_build(const struct schema *schema, const struct store *store,
                                   struct operational_options options);

#endif
