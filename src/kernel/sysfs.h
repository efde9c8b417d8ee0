/*
 * What rtnetlink does not say about a link, from /sys/class/net, which needs no networking lock.
 * If that shows another namespace's links, as after a bare `unshare --net`, nothing is learnt.
 */
#ifndef IFYANG_KERNEL_SYSFS_H
#define IFYANG_KERNEL_SYSFS_H

#include "store/store.h"

/* Tells Wi-Fi from Ethernet, and takes away a parent that is really in another namespace. */
void sysfs_complete(const struct store *store, struct link_info *info);

/* The second half of that, for any thread. */
void sysfs_check_parent(struct link_info *info);

/* The rest take the kernel's spelling of a name. */

bool sysfs_shows(const char *name, int index);
bool sysfs_has(const char *name, const char *entry);

/* Whether a line of that short file starts with `start`. */
bool sysfs_has_line(const char *name, const char *entry, const char *start);

/* False if the link is not there. */
bool sysfs_read_promiscuity(const char *name, bool *promiscuous);

/* Calls `visit` for each of the link's lower layers, hidden ones too. */
void sysfs_visit_lowers(const char *name, void (*visit)(const char *lower, void *context),
                        void *context);

#endif
