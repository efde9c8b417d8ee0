/*
 * What ifupdown, NetworkManager and systemd-networkd are doing with a link, as far as their files
 * tell, and how long that link's own configuration waits for them.
 */
#ifndef IFYANG_RECONCILE_MANAGER_H
#define IFYANG_RECONCILE_MANAGER_H

#include "report/link.h"

/* How often a link that waits should be looked at. */
#define MANAGER_POLL_SECONDS 0.25

/* The longest that a manager is given for a link that has a carrier. */
#define MANAGER_LIMIT (60 * SECOND)

/* Where several managers have a word about a link, the later state here counts. */
enum manager_state {
    MANAGER_NONE,
    MANAGER_EXPECTED, /* it may take the link, but has not begun */
    MANAGER_DONE,
    MANAGER_WORKING,
};

struct manager {
    enum manager_state state;
    const char *name;     /* NULL with MANAGER_NONE */
    bool follows_carrier; /* it configures the link anew whenever that comes up */
    bool is_absent;       /* it is set up, but has not run since the boot */
};

/* What is known of the whole host, which is read again when it is old. Start with a zeroed one. */
struct managers {
    const char *root; /* what all paths start with, for tests; or NULL */
    bool ignored;     /* since the files are about another network namespace */
    instant read;
    bool network_manager, networkd, ifupdown; /* each is set up, or has run */
    bool daemon_has_run;                      /* one of the first two */
    bool stanzas_unknown;                     /* one of ifupdown's files could not be read */
    char **stanzas;                           /* the names that those have an `iface` for, sorted */
    size_t stanza_count;
};

void managers_clear(struct managers *managers);
struct manager managers_find(struct managers *managers, const struct link_info *link);

/* One link's wait. Set `since` and zero the rest. */
struct manager_wait {
    instant since;
    bool had_carrier;
    bool worked; /* the manager was seen at work */
};

enum turn {
    TURN_LATER,
    /* All but addresses and neighbours, which could keep the manager from taking the link. */
    TURN_WITHOUT_ADDRESSES,
    TURN_NOW,
};

enum turn manager_wait_check(struct manager_wait *wait, struct manager manager,
                             const struct link_info *link, instant now);

#endif
