#include "alarms/queue.h"

#include "util/alloc.h"

struct queued {
    struct link_event event;
    struct link_queue *link_queue;
    TAILQ_ENTRY(queued) in_link_queue;
    struct queue_list *droppable; /* the list of those that may be dropped, if it is on one */
    TAILQ_ENTRY(queued) in_droppable;
};

/* It exists while it is not empty. */
struct link_queue {
    int index;
    struct queue_list items;
    RB_ENTRY(link_queue) by_index;
    struct queue_turns *turns;
    TAILQ_ENTRY(link_queue) in_turns;
};

static int compare(const struct link_queue *a, const struct link_queue *b)
{
    return COMPARE(a->index, b->index);
}

RB_GENERATE_INTERNAL(link_queues, link_queue, by_index, compare, __attribute__((unused)) static)

void queue_init(struct queue *queue, size_t limit)
{
    *queue = (struct queue){ .limit = limit };
    TAILQ_INIT(&queue->unserved);
    TAILQ_INIT(&queue->served);
    TAILQ_INIT(&queue->outdated);
    TAILQ_INIT(&queue->of_gone_links);
}

static struct link_queue *find_link_queue(const struct queue *queue, int index)
{
    struct link_queue key = { .index = index };

    return RB_FIND(link_queues, (struct link_queues *)&queue->link_queues, &key);
}

static void move_to_end(struct link_queue *link_queue, struct queue_turns *turns)
{
    if (link_queue->turns)
        TAILQ_REMOVE(link_queue->turns, link_queue, in_turns);
    link_queue->turns = turns;
    TAILQ_INSERT_TAIL(turns, link_queue, in_turns);
}

static void discard(struct queue *queue, struct queued *item)
{
    struct link_queue *link_queue = item->link_queue;

    if (item->droppable)
        TAILQ_REMOVE(item->droppable, item, in_droppable);
    TAILQ_REMOVE(&link_queue->items, item, in_link_queue);
    queue->count--;
    free(item);
    if (!TAILQ_EMPTY(&link_queue->items))
        return;
    TAILQ_REMOVE(link_queue->turns, link_queue, in_turns);
    RB_REMOVE(link_queues, &queue->link_queues, link_queue);
    free(link_queue);
}

bool queue_pop(struct queue *queue, struct link_event *event)
{
    bool to_served =
        TAILQ_EMPTY(&queue->unserved) || (!TAILQ_EMPTY(&queue->served) && ++queue->turn % 4 == 0);
    struct link_queue *link_queue = TAILQ_FIRST(to_served ? &queue->served : &queue->unserved);

    if (!link_queue)
        return false;
    move_to_end(link_queue, &queue->served);
    *event = TAILQ_FIRST(&link_queue->items)->event;
    discard(queue, TAILQ_FIRST(&link_queue->items));
    return true;
}

void queue_clear(struct queue *queue)
{
    struct link_event event;

    while (queue_pop(queue, &event))
        continue;
}

static void make_latest_droppable(struct link_queue *link_queue, struct queue_list *list)
{
    struct queued *item = link_queue ? TAILQ_LAST(&link_queue->items, queue_list) : NULL;

    if (!item || item->droppable)
        return;
    item->droppable = list;
    TAILQ_INSERT_TAIL(list, item, in_droppable);
}

static void drop_excess(struct queue *queue, struct queue_list *list)
{
    struct queued *item;
    struct queued *next;

    TAILQ_FOREACH_SAFE(item, list, in_droppable, next) {
        if (queue->count <= queue->limit)
            return;
        discard(queue, item);
        queue->dropped++;
    }
}

void queue_push(struct queue *queue, const struct link_event *event)
{
    struct queued *item = xcalloc(1, sizeof *item);
    struct link_queue *link_queue = find_link_queue(queue, event->index);

    make_latest_droppable(link_queue, &queue->outdated);
    if (!link_queue) {
        link_queue = xcalloc(1, sizeof *link_queue);
        link_queue->index = event->index;
        TAILQ_INIT(&link_queue->items);
        RB_INSERT(link_queues, &queue->link_queues, link_queue);
        move_to_end(link_queue, &queue->unserved);
    }
    item->event = *event;
    item->link_queue = link_queue;
    TAILQ_INSERT_TAIL(&link_queue->items, item, in_link_queue);
    queue->count++;

    drop_excess(queue, &queue->outdated);
    drop_excess(queue, &queue->of_gone_links);
}

void queue_link_gone(struct queue *queue, int index)
{
    make_latest_droppable(find_link_queue(queue, index), &queue->of_gone_links);
}

void queue_forget(struct queue *queue, int index, uint64_t serial)
{
    const struct link_queue *link_queue;

    while ((link_queue = find_link_queue(queue, index)) &&
           TAILQ_FIRST(&link_queue->items)->event.serial <= serial)
        discard(queue, TAILQ_FIRST(&link_queue->items));
}

void queue_visit(const struct queue *queue, void (*visit)(void *context, const struct link_event *),
                 void *context)
{
    const struct queue_turns *lists[] = { &queue->unserved, &queue->served };
    const struct queued *item;
    const struct link_queue *link_queue;

    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        TAILQ_FOREACH(link_queue, lists[i], in_turns) {
            TAILQ_FOREACH(item, &link_queue->items, in_link_queue)
                visit(context, &item->event);
        }
    }
}
