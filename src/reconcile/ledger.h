/*
 * For each name that the configuration has something to do for: what was last seen of its link and
 * of that link's manager, and what is still to be applied. Only a difference from that makes
 * anything due. The file `applied` carries it to the next ifyangd of this boot, so a restart is no
 * such difference.
 */
#ifndef IFYANG_RECONCILE_LEDGER_H
#define IFYANG_RECONCILE_LEDGER_H

#include "reconcile/reconcile.h"

struct ledger_line {
    char name[NAME_SIZE];
    uint64_t asked[PARTS]; /* a hash of what the saved configuration says, for each part */
    int index;             /* or 0 */
    bool up;
    uint64_t address; /* a hash of the link's */
    struct manager manager;

    /* Each is of enum part. */
    unsigned due;
    unsigned failed;   /* to be tried again at the next start */
    unsigned on_trial; /* to be applied again if the change that waits is undone */

    /* These are not in the file. */
    bool carrier;
    instant carrier_changed;
    struct manager_wait wait;
    bool has_news; /* since the watch last looked at it */
    bool asleep;   /* until there is news, since the link has no carrier */
};

/* A zeroed one is empty. */
struct ledger {
    struct ledger_line *lines; /* by name */
    size_t count;
};

struct ledger_line *ledger_find(const struct ledger *ledger, const char *name);

/*
 * Makes the lines those of the store's configuration, and of the saved one. A part that is new
 * or has changed is due, unless it `is_applied` already.
 */
void ledger_configure(struct ledger *ledger, struct host *host, bool is_applied);

/* Each compares the line with what is there now, and notes what that makes due. */
void ledger_see_link(struct ledger *ledger, struct ledger_line *line, struct host *host);
void ledger_see_manager(struct ledger_line *line, struct host *host);

void ledger_make_due(struct ledger_line *line, unsigned parts);

/* The content of the file. Reading fails unless it is of this boot and network namespace. */
void ledger_write(const struct ledger *ledger, struct buf *out);
bool ledger_read(struct ledger *ledger, const char *text);

#endif
