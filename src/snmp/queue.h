/*
 * Notifications that the master has not taken yet, oldest first. Past its limit the queue drops
 * those that a later one for the same link has outdated, and then those of links that are gone. The
 * latest one of an existing link always stays, so the true bound is the limit plus the links.
 */
#ifndef IFYANG_SNMP_QUEUE_H
#define IFYANG_SNMP_QUEUE_H

#include "store/link.h"

#include <bsd/sys/queue.h>

/* A link as it was when it went up or down. */
struct link_event {
    int index;
    bool down;
    uint8_t admin, oper;
    instant when;
    char name[NAME_SIZE];
    char alias[IF_ALIAS_MAX + 1];
};

TAILQ_HEAD(queue_list, queued);

struct queue {
    size_t limit;
    size_t count;
    uint64_t dropped;
    struct queue_list waiting, outdated, orphaned;
    RB_HEAD(queue_latest, queued) latest;
};

void queue_init(struct queue *queue, size_t limit);
void queue_clear(struct queue *queue);

void queue_push(struct queue *queue, const struct link_event *event);

/* False if the queue is empty. */
bool queue_pop(struct queue *queue, struct link_event *event);

void queue_link_gone(struct queue *queue, int index);

#endif
