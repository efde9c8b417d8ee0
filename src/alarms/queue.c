#include "alarms/queue.h"

#include "util/alloc.h"

struct queued {
    struct link_event event;
    struct lane *lane;
    TAILQ_ENTRY(queued) in_lane;
    struct queue_list *expendable; /* the list of those that may be dropped, if it is on one */
    TAILQ_ENTRY(queued) in_expendable;
};

/* It exists while it is not empty. */
struct lane {
    int index;
    struct queue_list items;
    RB_ENTRY(lane) by_index;
    struct queue_turns *turns;
    TAILQ_ENTRY(lane) in_turns;
};

static int compare(const struct lane *a, const struct lane *b)
{
    return COMPARE(a->index, b->index);
}

RB_GENERATE_INTERNAL(queue_lanes, lane, by_index, compare, __attribute__((unused)) static)

void queue_init(struct queue *queue, size_t limit)
{
    *queue = (struct queue){ .limit = limit };
    TAILQ_INIT(&queue->unserved);
    TAILQ_INIT(&queue->served);
    TAILQ_INIT(&queue->outdated);
    TAILQ_INIT(&queue->orphaned);
}

static struct lane *find_lane(const struct queue *queue, int index)
{
    struct lane key = { .index = index };

    return RB_FIND(queue_lanes, (struct queue_lanes *)&queue->lanes, &key);
}

static void line_up(struct lane *lane, struct queue_turns *turns)
{
    if (lane->turns)
        TAILQ_REMOVE(lane->turns, lane, in_turns);
    lane->turns = turns;
    TAILQ_INSERT_TAIL(turns, lane, in_turns);
}

static void discard(struct queue *queue, struct queued *item)
{
    struct lane *lane = item->lane;

    if (item->expendable)
        TAILQ_REMOVE(item->expendable, item, in_expendable);
    TAILQ_REMOVE(&lane->items, item, in_lane);
    queue->count--;
    free(item);
    if (!TAILQ_EMPTY(&lane->items))
        return;
    TAILQ_REMOVE(lane->turns, lane, in_turns);
    RB_REMOVE(queue_lanes, &queue->lanes, lane);
    free(lane);
}

bool queue_pop(struct queue *queue, struct link_event *event)
{
    bool to_served =
        TAILQ_EMPTY(&queue->unserved) || (!TAILQ_EMPTY(&queue->served) && ++queue->turn % 4 == 0);
    struct lane *lane = TAILQ_FIRST(to_served ? &queue->served : &queue->unserved);

    if (!lane)
        return false;
    line_up(lane, &queue->served);
    *event = TAILQ_FIRST(&lane->items)->event;
    discard(queue, TAILQ_FIRST(&lane->items));
    return true;
}

void queue_clear(struct queue *queue)
{
    struct link_event event;

    while (queue_pop(queue, &event))
        continue;
}

static void demote_latest(struct lane *lane, struct queue_list *list)
{
    struct queued *item = lane ? TAILQ_LAST(&lane->items, queue_list) : NULL;

    if (!item || item->expendable)
        return;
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
    struct lane *lane = find_lane(queue, event->index);

    demote_latest(lane, &queue->outdated);
    if (!lane) {
        lane = xcalloc(1, sizeof *lane);
        lane->index = event->index;
        TAILQ_INIT(&lane->items);
        RB_INSERT(queue_lanes, &queue->lanes, lane);
        line_up(lane, &queue->unserved);
    }
    item->event = *event;
    item->lane = lane;
    TAILQ_INSERT_TAIL(&lane->items, item, in_lane);
    queue->count++;

    shed(queue, &queue->outdated);
    shed(queue, &queue->orphaned);
}

void queue_link_gone(struct queue *queue, int index)
{
    demote_latest(find_lane(queue, index), &queue->orphaned);
}

void queue_forget(struct queue *queue, int index, uint64_t serial)
{
    const struct lane *lane;

    while ((lane = find_lane(queue, index)) && TAILQ_FIRST(&lane->items)->event.serial <= serial)
        discard(queue, TAILQ_FIRST(&lane->items));
}

void queue_visit(const struct queue *queue, void (*visit)(void *context, const struct link_event *),
                 void *context)
{
    const struct queue_turns *lists[] = { &queue->unserved, &queue->served };
    const struct queued *item;
    const struct lane *lane;

    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        TAILQ_FOREACH(lane, lists[i], in_turns) {
            TAILQ_FOREACH(item, &lane->items, in_lane)
                visit(context, &item->event);
        }
    }
}
