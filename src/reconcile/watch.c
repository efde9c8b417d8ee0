#include "reconcile/watch.h"

#include "reconcile/reconcile.h"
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
    char (*names)[NAME_SIZE];
    size_t count;
};

/* An observer may not change anything, so the work waits for the loop's next turn. */
static void note(struct watch *watch, const char *name)
{
    instant pause = watch->not_before - clock_now();

    if (!reconcile_cares_about(watch->store->config, name))
        return;
    text_copy(*APPEND(watch->names, watch->count), NAME_SIZE, name);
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
            note(watch, use->user->name);
    }
}

static void on_event(void *context, const struct store_event *event)
{
    if (event->type == EVENT_UPDATED)
        note_missing_children(context, event->link);
    if (event->type == EVENT_RENAMED)
        note(context, event->name);
    if (event->type == EVENT_ADDED || event->type == EVENT_REMOVED || event->type == EVENT_RENAMED)
        note(context, event->link->info.name);
}

static void on_due(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct watch *watch = watcher->data;

    if (!watch->follow(watch->context, watch->names, watch->count))
        watch->not_before = clock_now() + PAUSE_AFTER_TROUBLE;
    free(watch->names);
    watch->names = NULL;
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
    free(watch->names);
    free(watch);
}
