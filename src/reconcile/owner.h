/* What we leave to its owner. The rules ask this of the store's links, a pass of the kernel's. */
#ifndef IFYANG_RECONCILE_OWNER_H
#define IFYANG_RECONCILE_OWNER_H

#include "store/report.h"
#include "util/error.h"

/* Whether we may make a link of the name that `holder`, unless it is NULL, has now. */
bool owner_check_name(const struct link_info *holder, struct error *error);

/* Whether our link `master` may take `port` from `holder`, which is NULL if it has none. */
bool owner_check_port(const char *master, const char *port, const struct link_info *holder,
                      struct error *error);

#endif
