/*
 * Who manages a link: ifupdown or ifupdown2, NetworkManager, or systemd-networkd. Each runs
 * conf/manager-hook, which leaves a note. The two daemons' files say which links they have taken.
 */
#ifndef IFYANG_RECONCILE_MANAGER_H
#define IFYANG_RECONCILE_MANAGER_H

#include "report/link.h"

#define MANAGER_NOTES "/run/ifyang-managers"
#define NETWORKD_LINKS "/run/systemd/netif/links"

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
    bool awaits_carrier;  /* it runs, and might not take a link that has an address by then */
    bool follows_carrier; /* it has taken the link, and configures it whenever that comes up */
    uint64_t run;         /* never 0; another after each `ifup` and each start of networkd */
    uint64_t activation;  /* another each time that NetworkManager has configured the link */
};

/* What ifupdown's files say, which is read again when it is old. Start with a zeroed one. */
struct managers {
    const char *root; /* what all paths start with, for tests; or NULL */
    bool ignored;     /* since the files are about another network namespace */
    instant read;
    bool stanzas_unknown; /* one of the files could not be read */
    char **stanzas;       /* the names that those have an `iface` for, sorted */
    size_t stanza_count;
};

void managers_clear(struct managers *managers);
struct manager managers_find(struct managers *managers, const struct link_info *link);

/* One link's wait. */
struct manager_wait {
    instant since;
    bool had_carrier;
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
