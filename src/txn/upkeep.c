#include "txn/upkeep.h"

#include "txn/provision.h"
#include "util/alloc.h"
#include "util/text.h"

/* A failed attempt can itself make links come and go, which must not spin. */
#define PAUSE_AFTER_TROUBLE SECOND

struct upkeep {
    struct ev_loop *loop;
    struct txn *txn;
    struct store_observer observer;
    ev_timer due;
    instant not_before;
    char (*names)[NAME_SIZE];
    size_t count;
};

/* An observer may not change anything, so the work waits for the loop's next turn. */
static void note(struct upkeep *upkeep, const char *name)
{
    instant pause = upkeep->not_before - clock_now();

    if (!provision_cares_about(upkeep->txn->store->config, name))
        return;
    text_copy(*APPEND(upkeep->names, upkeep->count), NAME_SIZE, name);
    if (ev_is_active(&upkeep->due))
        return;
    ev_timer_set(&upkeep->due, pause > 0 ? (double)pause / SECOND : 0, 0);
    ev_timer_start(upkeep->loop, &upkeep->due);
}

/* A parent that could not take a link, perhaps as it was a bridge's port, may be able to now. */
static void note_missing_children(struct upkeep *upkeep, const struct link *parent)
{
    const struct store *store = upkeep->txn->store;
    size_t count;

    for (const struct config_use *use = config_uses(store->config, parent->info.name, &count);
         count; count--, use++) {
        if (!use->as_port && !rows_named(&store->rows, use->user->name))
            note(upkeep, use->user->name);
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
    struct upkeep *upkeep = watcher->data;
    struct txn *txn = upkeep->txn;
    struct journal journal = txn_journal(txn);

    if (!provision_follow(&journal, txn->store, upkeep->names, upkeep->count))
        upkeep->not_before = clock_now() + PAUSE_AFTER_TROUBLE;
    journal_keep(&journal);
    free(upkeep->names);
    upkeep->names = NULL;
    upkeep->count = 0;
}

struct upkeep *upkeep_start(struct ev_loop *loop, struct txn *txn)
{
    struct upkeep *upkeep = xcalloc(1, sizeof *upkeep);

    upkeep->loop = loop;
    upkeep->txn = txn;
    upkeep->observer = (struct store_observer){ .notify = on_event, .context = upkeep };
    ev_timer_init(&upkeep->due, on_due, 0, 0);
    upkeep->due.data = upkeep;
    store_observe(txn->store, &upkeep->observer);
    return upkeep;
}

void upkeep_stop(struct upkeep *upkeep)
{
    if (!upkeep)
        return;
    store_unobserve(upkeep->txn->store, &upkeep->observer);
    ev_timer_stop(upkeep->loop, &upkeep->due);
    free(upkeep->names);
    free(upkeep);
}
