#include "reconcile/watch.h"

#include <string.h>

#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

/* A failed attempt can itself make links come and go, which must not spin. */
#define PAUSE_AFTER_TROUBLE SECOND

enum cause {
    CAUSE_UP = 1 << 0,      /* someone has brought the link up */
    CAUSE_CARRIER = 1 << 1, /* it has only got its carrier back */
    CAUSE_ADDRESS = 1 << 2, /* someone has given it a new address */
};

struct pending {
    char name[NAME_SIZE];
    unsigned parts;  /* that are due whatever the manager does */
    unsigned causes; /* that make more due if the manager is behind them */
    struct manager_wait wait;
    bool asleep; /* until the next event, since the link has no carrier */
};

struct watch {
    struct ev_loop *loop;
    struct store *store;
    struct host *host;
    watch_fn *follow;
    void *context;
    struct store_observer observer;
    ev_timer due;
    instant not_before;
    struct pending *pending;
    size_t count;
};

static void wake_in(struct watch *watch, double seconds)
{
    double pause = (double)(watch->not_before - clock_now()) / SECOND;

    ev_timer_stop(watch->loop, &watch->due);
    ev_timer_set(&watch->due, pause > seconds ? pause : seconds, 0);
    ev_timer_start(watch->loop, &watch->due);
}

/* An observer may not change anything, so the work waits for the loop's next turn. */
static void add(struct watch *watch, const char *name, unsigned parts, unsigned causes)
{
    struct pending *pending = APPEND(watch->pending, watch->count);

    *pending = (struct pending){ .parts = parts, causes, { .since = clock_now() } };
    text_copy(pending->name, NAME_SIZE, name);
    /* While thousands wait for their manager, each event must not have all of them looked at. */
    if (!ev_is_active(&watch->due))
        wake_in(watch, 0);
}

void watch_add(void *watch, const char *name, unsigned parts)
{
    add(watch, name, parts, 0);
}

static void note(struct watch *watch, const char *name, unsigned parts, unsigned causes)
{
    if (reconcile_cares_about(watch->store->config, name))
        add(watch, name, parts, causes);
}

/* A parent that could not take a link, perhaps as it was a bridge's port, may be able to now. */
static void note_missing_children(struct watch *watch, const struct link *parent)
{
    const struct store *store = watch->store;
    size_t count;

    for (const struct config_use *use = config_uses(store->config, parent->info.name, &count);
         count; count--, use++) {
        if (!use->as_port && !rows_named(&store->rows, use->user->name))
            note(watch, use->user->name, PART_ALL, 0);
    }
}

/*
 * A link that is taken down loses its IPv6 addresses and its neighbours, and a manager may flush
 * one that has lost its carrier. Setting the MTU can cost a NIC its carrier, so a carrier alone
 * must not have the MTU set again: a manager that wants another would take turns with us for ever.
 */
static void note_status(struct watch *watch, const struct store_event *event)
{
    const struct link *link = event->link;

    if (!link->config || !link->info.admin_up || !oper_is_down(event->was))
        return;
    if (event->admin_changed)
        note(watch, link->info.name, PART_SETTINGS | PART_ADDRESSES, CAUSE_UP);
    else
        note(watch, link->info.name, PART_ADDRESSES, CAUSE_CARRIER);
}

static void note_address(struct watch *watch, const struct link *link,
                         const struct address_change *change)
{
    if (change->is_new && !link->info.ours && link->config && link->config->ip &&
        !ip_config_address(link->config->ip, &change->ip))
        note(watch, link->info.name, change->is_lease ? PART_ADDRESSES : 0, CAUSE_ADDRESS);
}

static void note_rename(struct watch *watch, const struct link *link, const char *old_name)
{
    if (config_entry_fits(config_find(watch->store->config, old_name), &link->info))
        log_warning("%s was renamed to %s, so the entry for %s no longer applies to it", old_name,
                    link->info.name, old_name);
    note(watch, old_name, PART_ALL, 0);
}

static void on_event(void *context, const struct store_event *event)
{
    if (event->type == EVENT_UPDATED)
        note_missing_children(context, event->link);
    if (event->type == EVENT_RENAMED)
        note_rename(context, event->link, event->name);
    if (event->type == EVENT_ADDED || event->type == EVENT_REMOVED || event->type == EVENT_RENAMED)
        note(context, event->link->info.name, PART_ALL, 0);
    if (event->type == EVENT_STATUS)
        note_status(context, event);
    if (event->type == EVENT_ADDRESS)
        note_address(context, event->link, event->address);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* A wait that is under way goes on, so that endless events cannot put our turn off for ever. */
static void merge(struct pending *into, const struct pending *other)
{
    bool worked = into->wait.worked || other->wait.worked;

    if (into->asleep || (!other->asleep && other->wait.since < into->wait.since))
        into->wait = other->wait;
    into->wait.worked = worked;
    into->parts |= other->parts;
    into->causes |= other->causes;
    into->asleep &= other->asleep;
}

static void merge_by_name(struct watch *watch)
{
    size_t kept = 0;

    sort_array(watch->pending, watch->count, sizeof *watch->pending, compare_names);
    for (size_t i = 0; i < watch->count; i++) {
        const struct pending *next = &watch->pending[i];
        struct pending *last = kept ? &watch->pending[kept - 1] : NULL;

        if (last && strcmp(last->name, next->name) == 0)
            merge(last, next);
        else
            watch->pending[kept++] = *next;
    }
    watch->count = kept;
}

/* `ifup` is followed by all of the entry. A daemon may only be following someone's `ip link set`.
 */
static unsigned parts_after_manager(const struct pending *pending, struct manager manager)
{
    unsigned parts = 0;

    if (!pending->wait.worked)
        return 0;
    if ((pending->causes & CAUSE_UP) && !manager.follows_carrier)
        parts |= PART_ENABLED;
    if (pending->causes & CAUSE_ADDRESS)
        parts |= PART_ADDRESSES | (pending->causes & CAUSE_CARRIER ? 0 : PART_SETTINGS);
    return parts | PART_BEHIND_MANAGER;
}

/* Returns the parts whose turn it is, and leaves the others pending. */
static unsigned take_due(struct watch *watch, struct pending *pending)
{
    const struct link *link = rows_named(&watch->store->rows, pending->name);
    struct manager manager = { .state = MANAGER_NONE };
    unsigned due = pending->parts & PART_LINKS;
    enum turn turn = TURN_NOW;

    if (link && link->config) {
        manager = reconcile_manager(watch->host, watch->store->config, &link->info);
        turn = manager_wait_check(&pending->wait, manager, &link->info, clock_now());
    }
    if (turn != TURN_LATER) {
        pending->parts |= parts_after_manager(pending, manager);
        pending->causes = 0;
        due = pending->parts & ~(turn == TURN_NOW ? 0U : PART_ADDRESSES);
    }
    pending->parts &= ~due;
    pending->asleep = turn == TURN_WITHOUT_ADDRESSES;
    return due == PART_BEHIND_MANAGER ? 0 : due;
}

void watch_flush(struct watch *watch)
{
    struct due_entry *due_entries = NULL;
    size_t count = 0;
    size_t kept = 0;
    bool polls = false;

    ev_timer_stop(watch->loop, &watch->due);
    merge_by_name(watch);
    for (size_t i = 0; i < watch->count; i++) {
        struct pending pending = watch->pending[i];
        struct due_entry due_entry = { .parts = pending.asleep ? 0 : take_due(watch, &pending) };

        memcpy(due_entry.name, pending.name, NAME_SIZE);
        if (due_entry.parts)
            *APPEND(due_entries, count) = due_entry;
        if (!pending.parts && !pending.causes)
            continue;
        polls |= !pending.asleep;
        watch->pending[kept++] = pending;
    }
    watch->count = kept;
    if (count && !watch->follow(watch->context, due_entries, count))
        watch->not_before = clock_now() + PAUSE_AFTER_TROUBLE;
    free(due_entries);
    if (polls)
        wake_in(watch, MANAGER_POLL_SECONDS);
}

static void on_due(struct ev_loop *loop, ev_timer *watcher, int events)
{
    watch_flush(watcher->data);
}

struct watch *watch_start(struct ev_loop *loop, struct store *store, struct host *host,
                          watch_fn *follow, void *context)
{
    struct watch *watch = xcalloc(1, sizeof *watch);

    *watch = (struct watch){ loop, store, host, follow, .context = context };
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
    free(watch->pending);
    free(watch);
}
