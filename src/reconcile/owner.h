/* What we leave to its owner. The rules ask this of the store's links, a pass of the kernel's. */
#ifndef IFYANG_RECONCILE_OWNER_H
#define IFYANG_RECONCILE_OWNER_H

#include "kernel/kernel.h"

/* Whether we may make a link of the name that `holder`, unless it is NULL, has now. */
bool owner_check_name(const struct link_info *holder, struct error *error);

/* Whether our link `master` may take `port` from `holder`, which is NULL if it has none. */
bool owner_check_port(const char *master, const char *port, const struct link_info *holder,
                      struct error *error);

/* The kernel's links, and those of other namespaces that sit on them. Start with a zeroed one. */
struct snapshot {
    bool taken;
    struct link_list links, elsewhere;
};

/* Does nothing the second time. */
bool snapshot_take(struct snapshot *snapshot, struct kernel *kernel, struct error *error);
void snapshot_clear(struct snapshot *snapshot);

/* Whether we may delete `link`. The kernel deletes its children with it, which must all be ours. */
bool owner_check_children(const struct snapshot *snapshot, const struct link_info *link,
                          struct error *error);

#endif
