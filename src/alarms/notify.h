/* linkUp and linkDown: feeds them to the master at a pace that it can take. */
#ifndef IFYANG_ALARMS_NOTIFY_H
#define IFYANG_ALARMS_NOTIFY_H

#include "agentx/session.h"
#include "alarms/queue.h"
#include "mib/mib.h"

typedef void notifier_visit_fn(void *context, const struct link_event *event);

/* Hears of each notification when it is queued, and when the master has taken it. */
struct notifier_observer {
    notifier_visit_fn *queued, *taken;
    void *context;
};

struct notifier {
    struct ev_loop *loop;
    const struct mib *mib;
    struct session *session;
    struct notifier_observer observer;
    struct queue queue;
    uint64_t serial;

    /* One goes at a time, so that the master can answer its pollers between any two. */
    struct link_event next; /* out of the queue, but not yet confirmed */
    bool has_next;
    bool in_flight; /* it was sent in this session */
    uint64_t sent;

    unsigned rate;
    instant paced_until;   /* for the rate */
    instant resting_until; /* for the time that the master has spent */
    ev_timer pace;
};

void notifier_start(struct notifier *notifier, struct ev_loop *loop, const struct mib *mib,
                    struct session *session);
void notifier_stop(struct notifier *notifier);

/* The link as a notification would show it now. */
struct link_event notifier_describe(const struct notifier *notifier, const struct link *link);

/* Each queues one: a new one, and one that an earlier daemon had queued. */
void notifier_push(struct notifier *notifier, struct link_event event);
void notifier_restore(struct notifier *notifier, const struct link_event *event);

/* Goes through all that the master has not confirmed, in order within each link. */
void notifier_visit(const struct notifier *notifier, notifier_visit_fn *visit, void *context);

/* Sends the next one if the session and the pace allow. Call it at the end of each turn of the
 * loop. */
void notifier_send_due(struct notifier *notifier);

/* The session has confirmed the notification, or is lost. */
void notifier_confirm(struct notifier *notifier, int error, instant spent);
void notifier_rewind(struct notifier *notifier);

#endif
