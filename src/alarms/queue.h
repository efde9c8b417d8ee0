/*
 * Notifications that the master has not taken yet. Each link has a queue, in which order is kept,
 * and the links take turns; those that have not had one yet get three turns in four.
 *
 * Past its limit the queue drops those that a later one for the same link has outdated, and then
 * those of links that are gone. The latest one of an existing link always stays, so the true bound
 * is the limit plus the links.
 */
#ifndef IFYANG_ALARMS_QUEUE_H
#define IFYANG_ALARMS_QUEUE_H

#include "store/link.h"

#include <bsd/sys/queue.h>

TAILQ_HEAD(queue_list, queued);
TAILQ_HEAD(queue_turns, link_queue);

struct queue {
    size_t limit;
    size_t count;
    uint64_t dropped;
    unsigned turn;
    RB_HEAD(link_queues, link_queue) link_queues;
    struct queue_turns unserved, served;
    struct queue_list outdated, of_gone_links;
};

void queue_init(struct queue *queue, size_t limit);
void queue_clear(struct queue *queue);

void queue_push(struct queue *queue, const struct link_event *event);

/* False if the queue is empty. */
bool queue_pop(struct queue *queue, struct link_event *event);

void queue_link_gone(struct queue *queue, int index);

/* Removes the link's notifications up to and including this one. */
void queue_forget(struct queue *queue, int index, uint64_t serial);

/* Goes through all, in order within each link. */
void queue_visit(const struct queue *queue, void (*visit)(void *context, const struct link_event *),
                 void *context);

#endif
