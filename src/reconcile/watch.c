#include "reconcile/watch.h"

#include "util/alloc.h"
#include "util/text.h"

/* A failed attempt can itself make links come and go, which must not spin. */
#define PAUSE_AFTER_TROUBLE SECOND

struct watch {
    struct ev_loop *loop;
    struct store *store;
    watch_fn *follow;
    void *context;
    struct store_observer observer;
    ev_timer due;
    instant not_before;
    struct sighting *sightings;
    size_t count;
};

/* An observer may not change anything, so the work waits for the loop's next turn. */
static void note(struct watch *watch, const char *name, bool only_up)
{
    instant pause = watch->not_before - clock_now();
    struct sighting *sighting;

    if (!reconcile_cares_about(watch->store->config, name))
        return;
    sighting = APPEND(watch->sightings, watch->count);
    text_copy(sighting->name, NAME_SIZE, name);
    sighting->only_up = only_up;
    if (ev_is_active(&watch->due))
        return;
    ev_timer_set(&watch->due, pause > 0 ? (double)pause / SECOND : 0, 0);
    ev_timer_start(watch->loop, &watch->due);
}

/* A parent that could not take a link, perhaps as it was a bridge's port, may be able to now. */
static void note_missing_children(struct watch *watch, const struct link *parent)
{
    const struct store *store = watch->store;
    size_t count;

    for (const struct config_use *use = config_uses(store->config, parent->info.name, &count);
         count; count--, use++) {
        if (!use->as_port && !rows_named(&store->rows, use->user->name))
            note(watch, use->user->name, false);
    }
}

static void on_event(void *context, const struct store_event *event)
{
    if (event->type == EVENT_UPDATED)
        note_missing_children(context, event->link);
    if (event->type == EVENT_RENAMED)
        note(context, event->name, false);
    if (event->type == EVENT_ADDED || event->type == EVENT_REMOVED || event->type == EVENT_RENAMED)
        note(context, event->link->info.name, false);
    /* A link that is taken down loses its IPv6 addresses and its neighbours. */
    if (event->type == EVENT_STATUS && event->link->info.admin_up && oper_is_down(event->was) &&
        event->link->config && event->link->config->ip)
        note(context, event->link->info.name, true);
}

static void on_due(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct watch *watch = watcher->data;

    if (!watch->follow(watch->context, watch->sightings, watch->count))
        watch->not_before = clock_now() + PAUSE_AFTER_TROUBLE;
    free(watch->sightings);
    watch->sightings = NULL;
    watch->count = 0;
}

struct watch *watch_start(struct ev_loop *loop, struct store *store, watch_fn *follow,
                          void *context)
{
    struct watch *watch = xcalloc(1, sizeof *watch);

    *watch = (struct watch){ .loop = loop, .store = store, .follow = follow, .context = context };
    watch->observer = (struct store_observer){ .notify = on_event, .context = watch };
    ev_timer_init(&watch->due, on_due, 0, 0);
    watch->due.data = watch;
    store_observe(store, &watch->observer);
    return watch;
}

void watch_stop(struct watch *watch)
{
    if (!watch)
        return;
    store_unobserve(watch->store, &watch->observer);
    ev_timer_stop(watch->loop, &watch->due);
    free(watch->sightings);
    free(watch);
}
