/*
 * Decides on linkUp and linkDown, so that once things are quiet a receiver's last word about a link
 * matches the link. What it must remember of each is in link->alarm.
 */
#ifndef IFYANG_ALARMS_ALARMS_H
#define IFYANG_ALARMS_ALARMS_H

#include "alarms/notify.h"

/* A link is damped from this fall on, until its status has stood for STABLE_TIME. */
#define DAMPED_FROM 3
#define STABLE_TIME (10 * SECOND)

/* linkUp is sent again if a lost address returns this soon after it; routes get a moment more. */
#define ADDRESS_WINDOW (120 * SECOND)
#define REPEAT_DELAY SECOND

struct alarms {
    struct ev_loop *loop;
    const struct mib *mib;
    struct notifier *notifier;
    struct store_observer observer;
    bool damping;
    struct pairs timed; /* (0, index) for each link that is damped or due for a repeat */
    ev_timer tick;
    struct pairs hidden; /* (its last trap, index) for links that the filter has taken away */
    size_t hidden_since_sweep;
};

void alarms_start(struct alarms *alarms, struct ev_loop *loop, const struct mib *mib,
                  struct notifier *notifier);
void alarms_stop(struct alarms *alarms);

/* At start, for a link that an earlier daemon last saw down or not, and with `flapped` in between.
 */
void alarms_resume(struct alarms *alarms, struct link *link, bool was_down, bool flapped);

/* Once all links have been resumed: an address that was missing may have come back meanwhile. */
void alarms_resume_repeats(struct alarms *alarms, struct link *link);

/* For a link that has gone since. */
void alarms_resume_gone(struct alarms *alarms, struct link_event last, const struct alarm *alarm,
                        bool traps_enabled);

#endif
