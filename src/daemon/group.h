/* Finds the id of control-group. At boot, a directory such as LDAP may not answer yet. */
#ifndef IFYANG_DAEMON_GROUP_H
#define IFYANG_DAEMON_GROUP_H

#include <ev.h>
#include <sys/types.h>

#include "util/buf.h"
#include "util/clock.h"

/* Zero it, and set the first three. */
struct group_lookup {
    struct ev_loop *loop;
    void (*changed)(void *context); /* when a later try has set `gid` */
    void *context;

    gid_t gid; /* -1 while there is none */
    char *name;
    instant warn_at; /* 0 once it has warned */
    ev_timer retry;
    ev_io output;
    pid_t child; /* or 0 */
    struct buf entry;
};

/* Sets `gid` at once if the name is known or NULL, and otherwise keeps trying. */
void group_lookup_start(struct group_lookup *lookup, const char *name);
void group_lookup_stop(struct group_lookup *lookup);

#endif
