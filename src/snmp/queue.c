#include "snmp/queue.h"

#include "util/alloc.h"

struct queued {
    struct link_event event;
    TAILQ_ENTRY(queued) in_waiting;

    /* It is either the latest for its link, or on the list of those that may be dropped. */
    struct queue_list *expendable;
    union {
        RB_ENTRY(queued) in_latest;
        TAILQ_ENTRY(queued) in_expendable;
    };
};

static int compare(const struct queued *a, const struct queued *b)
{
    return COMPARE(a->event.index, b->event.index);
}

RB_GENERATE_INTERNAL(queue_latest, queued, in_latest, compare, __attribute__((unused)) static)

void queue_init(struct queue *queue, size_t limit)
{
    *queue = (struct queue){ .limit = limit };
    TAILQ_INIT(&queue->waiting);
    TAILQ_INIT(&queue->outdated);
    TAILQ_INIT(&queue->orphaned);
}

static void discard(struct queue *queue, struct queued *item)
{
    if (item->expendable)
        TAILQ_REMOVE(item->expendable, item, in_expendable);
    else
        RB_REMOVE(queue_latest, &queue->latest, item);
    TAILQ_REMOVE(&queue->waiting, item, in_waiting);
    queue->count--;
    free(item);
}

bool queue_pop(struct queue *queue, struct link_event *event)
{
    struct queued *item = TAILQ_FIRST(&queue->waiting);

    if (!item)
        return false;
    *event = item->event;
    discard(queue, item);
    return true;
}

void queue_clear(struct queue *queue)
{
    struct link_event event;

    while (queue_pop(queue, &event))
        continue;
}

static void demote_latest(struct queue *queue, int index, struct queue_list *list)
{
    struct queued key = { .event.index = index };
    struct queued *item = RB_FIND(queue_latest, &queue->latest, &key);

    if (!item)
        return;
    RB_REMOVE(queue_latest, &queue->latest, item);
    item->expendable = list;
    TAILQ_INSERT_TAIL(list, item, in_expendable);
}

static void shed(struct queue *queue, struct queue_list *list)
{
    struct queued *item;
    struct queued *next;

    TAILQ_FOREACH_SAFE(item, list, in_expendable, next) {
        if (queue->count <= queue->limit)
            return;
        discard(queue, item);
        queue->dropped++;
    }
}

void queue_push(struct queue *queue, const struct link_event *event)
{
    struct queued *item = xcalloc(1, sizeof *item);

    demote_latest(queue, event->index, &queue->outdated);
    item->event = *event;
    RB_INSERT(queue_latest, &queue->latest, item);
    TAILQ_INSERT_TAIL(&queue->waiting, item, in_waiting);
    queue->count++;

    shed(queue, &queue->outdated);
    shed(queue, &queue->orphaned);
}

void queue_link_gone(struct queue *queue, int index)
{
    demote_latest(queue, index, &queue->orphaned);
}
