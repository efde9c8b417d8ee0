/* Drift: a configured value that the kernel does not have now. */
#ifndef IFYANG_STORE_DRIFT_H
#define IFYANG_STORE_DRIFT_H

#include "store/store.h"

#define DRIFT_VALUE_SIZE (IP_TEXT_SIZE + HWADDR_TEXT_SIZE)

struct drift {
    char node[128];   /* the path from the entry, as in RFC 7951 */
    const char *word; /* what `ifyangctl set` calls it; NULL if that cannot mend it */
    char configured[DRIFT_VALUE_SIZE], actual[DRIFT_VALUE_SIZE]; /* as for that; "" for none */
};

typedef void drift_fn(void *context, const struct link *link, const struct drift *drift);

/* Calls `report` for each. `ip` has this link's addresses and settings, or is NULL to leave IP out.
 */
void drift_find(const struct store *store, const struct link *link, const struct ip_table *ip,
                drift_fn *report, void *context);

/* Appends words such as "mtu is 1400, and is configured as 9000". */
void drift_describe(const struct drift *drift, struct buf *out);

#endif
