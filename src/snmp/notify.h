/* linkUp and linkDown: decides on them, and feeds them to the master at a pace that it can take. */
#ifndef IFYANG_SNMP_NOTIFY_H
#define IFYANG_SNMP_NOTIFY_H

#include "snmp/mib.h"
#include "snmp/queue.h"
#include "snmp/session.h"

/* Sent but not yet confirmed. It is also the most that a master's crash can make us repeat. */
#define NOTIFY_WINDOW 8

struct notifier {
    struct ev_loop *loop;
    const struct mib *mib;
    struct session *session;
    struct store_observer observer;
    struct queue queue;

    struct link_event window[NOTIFY_WINDOW]; /* oldest first */
    size_t taken;                            /* from the queue into the window */
    size_t in_flight;                        /* of those, sent in this session */
    uint64_t sent;

    unsigned rate;
    instant paced_until;
    ev_timer pace;
};

void notifier_start(struct notifier *notifier, struct ev_loop *loop, const struct mib *mib,
                    struct session *session);
void notifier_stop(struct notifier *notifier);

/* The session is ready, has confirmed the oldest notification, or is lost. */
void notifier_pump(struct notifier *notifier);
void notifier_confirm(struct notifier *notifier, int error);
void notifier_rewind(struct notifier *notifier);

#endif
