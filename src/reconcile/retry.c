#include "reconcile/retry.h"

#include "util/alloc.h"
#include "util/log.h"

#define LIMIT_AT_STOP (15 * SECOND)

/* An IPv6 address is no source for a route until it has been checked for duplicates. */
#define DAD_TIME (2500 * MILLISECOND)

struct retry {
    struct ev_loop *loop;
    struct host *host;
    retry_fn *on_change;
    void *context;
    ev_timer poll;
    struct postponed postponed;
    struct manager_wait *waits; /* for each of its links */
};

static bool is_still_awaited(struct retry *retry, int index, struct manager_wait *wait)
{
    instant now = clock_now();
    struct link_report link;
    struct manager manager;
    enum turn turn;

    if (!kernel_find_index(retry->host->kernel, index, &link))
        return false;
    manager = managers_find(&retry->host->managers, &link.info);
    /* It had configured the link before, so it is on its way. */
    if (manager.follows_carrier && manager.state == MANAGER_EXPECTED)
        manager.state = MANAGER_WORKING;
    turn = manager_wait_check(wait, manager, &link.info, now);
    /* Another trial may have taken the link down, and its undo will bring it up. */
    if (!link.info.admin_up && retry->host->store->saved)
        wait->since = now;
    if (link.info.admin_up && link.info.carrier)
        return turn != TURN_NOW || now - wait->since < DAD_TIME;
    return (link.info.admin_up || retry->host->store->saved) && now - wait->since < MANAGER_LIMIT;
}

static bool any_is_awaited(struct retry *retry)
{
    bool any = false;

    for (size_t i = 0; i < retry->postponed.link_count; i++)
        any |= is_still_awaited(retry, retry->postponed.links[i], &retry->waits[i]);
    return any;
}

static void postponed_clear(struct postponed *postponed)
{
    inventory_clear(&postponed->objects);
    free(postponed->links);
    *postponed = (struct postponed){ 0 };
}

static void try_again(struct retry *retry)
{
    struct host *host = retry->host;
    struct inventory now = { 0 };
    struct postponed none = { 0 };
    struct error error;

    ev_timer_stop(retry->loop, &retry->poll);
    if (inventory_take(&now, host->kernel, &error))
        restore_objects(host, &retry->postponed.objects, &now, RESTORE_LAST_TRY, &none);
    else
        notes_add(&host->notes, NOTE_LOSS,
                  "the addresses and routes that were waiting for their link are lost: %s",
                  error.message);
    log_info("the undo or rebuild that had to wait for a link is finished");
    notes_finish(&host->notes, NULL);
    inventory_clear(&now);
    postponed_clear(&retry->postponed);
    retry->on_change(retry->context, &retry->postponed);
}

static void on_poll(struct ev_loop *loop, ev_timer *watcher, int events)
{
    if (!any_is_awaited(watcher->data))
        try_again(watcher->data);
}

struct retry *retry_start(struct ev_loop *loop, struct host *host, retry_fn *on_change,
                          void *context)
{
    struct retry *retry = xcalloc(1, sizeof *retry);

    *retry = (struct retry){ loop, host, on_change, .context = context };
    ev_timer_init(&retry->poll, on_poll, 0, MANAGER_POLL_SECONDS);
    retry->poll.data = retry;
    return retry;
}

void retry_stop(struct retry *retry)
{
    instant deadline = clock_now() + LIMIT_AT_STOP;

    if (!retry)
        return;
    while (any_is_awaited(retry) && clock_now() < deadline)
        ev_sleep(MANAGER_POLL_SECONDS);
    if (retry->postponed.objects.count)
        try_again(retry);
    free(retry->waits);
    free(retry);
}

void retry_add(struct retry *retry, struct postponed *postponed)
{
    struct postponed *all = &retry->postponed;

    if (postponed->objects.count) {
        inventory_merge(&all->objects, &postponed->objects);
        for (size_t i = 0; i < postponed->link_count; i++) {
            size_t count = all->link_count;

            *APPEND(retry->waits, count) = (struct manager_wait){ .since = clock_now() };
            *APPEND(all->links, all->link_count) = postponed->links[i];
        }
        retry->on_change(retry->context, all);
        ev_timer_again(retry->loop, &retry->poll);
    }
    postponed_clear(postponed);
}

void retry_restore(struct retry *retry, const struct inventory *losses, struct inventory *now,
                   enum restore_purpose purpose)
{
    struct postponed postponed = { 0 };

    restore_objects(retry->host, losses, now, purpose, &postponed);
    retry_add(retry, &postponed);
}
