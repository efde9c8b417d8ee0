/* Users, groups and capabilities. */
#ifndef IFYANG_DAEMON_PRIVILEGES_H
#define IFYANG_DAEMON_PRIVILEGES_H

#include <sys/types.h>

#include "util/error.h"

/* Both ids are -1 for "as we are". */
struct account {
    uid_t uid;
    gid_t gid;
};

/* Each takes a name or a number, and NULL for none, which gives ids of -1. */
bool privileges_find_user(const char *name, struct account *account, struct error *error);
bool privileges_find_group(const char *name, gid_t *gid, struct error *error);

/* Becomes the user for good, with no capability but CAP_NET_ADMIN. Call it before any thread runs.
 */
bool privileges_drop(const char *name, struct account account, struct error *error);

bool privileges_can_change_links(void);

#endif
