#include "reconcile/retry.h"

#include "util/alloc.h"
#include "util/log.h"

#define LIMIT_AT_STOP (15 * SECOND)

struct awaited {
    int index;
    instant began;
    struct manager_wait wait;
};

struct retry {
    struct ev_loop *loop;
    struct host *host;
    ev_timer poll;
    struct inventory objects;
    struct awaited *links;
    size_t link_count;
};

static bool is_still_awaited(struct retry *retry, struct awaited *awaited)
{
    instant now = clock_now();
    struct link_report link;
    enum turn turn;

    if (!kernel_find_index(retry->host->kernel, awaited->index, &link) || !link.info.admin_up)
        return false;
    turn = manager_wait_check(&awaited->wait, managers_find(&retry->host->managers, &link.info),
                              &link.info, now);
    return link.info.carrier ? turn != TURN_NOW : now - awaited->began < MANAGER_LIMIT;
}

static bool any_is_awaited(struct retry *retry)
{
    while (retry->link_count && !is_still_awaited(retry, &retry->links[retry->link_count - 1]))
        retry->link_count--;
    return retry->link_count;
}

static void try_again(struct retry *retry)
{
    struct host *host = retry->host;
    struct inventory now = { 0 };
    struct postponed none = { 0 };
    struct error error;

    ev_timer_stop(retry->loop, &retry->poll);
    if (inventory_take(&now, host->kernel, &error))
        restore_objects(host, &retry->objects, &now, RESTORE_LAST_TRY, &none);
    else
        notes_add(&host->notes, NOTE_LOSS, "what had to wait is lost: %s", error.message);
    log_info("the undo or rebuild that had to wait for a link is finished");
    notes_finish(&host->notes, NULL);
    inventory_clear(&now);
    inventory_clear(&retry->objects);
}

static void on_poll(struct ev_loop *loop, ev_timer *watcher, int events)
{
    if (!any_is_awaited(watcher->data))
        try_again(watcher->data);
}

struct retry *retry_start(struct ev_loop *loop, struct host *host)
{
    struct retry *retry = xcalloc(1, sizeof *retry);

    *retry = (struct retry){ .loop = loop, .host = host };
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
    if (retry->objects.count)
        try_again(retry);
    free(retry->links);
    free(retry);
}

void retry_restore(struct retry *retry, const struct inventory *losses, struct inventory *now,
                   enum restore_purpose purpose)
{
    struct postponed postponed = { 0 };
    instant began = clock_now();

    restore_objects(retry->host, losses, now, purpose, &postponed);
    if (postponed.objects.count) {
        inventory_merge(&retry->objects, &postponed.objects);
        for (size_t i = 0; i < postponed.link_count; i++)
            *APPEND(retry->links, retry->link_count) =
                (struct awaited){ postponed.links[i], began, { .since = began } };
        ev_timer_again(retry->loop, &retry->poll);
    }
    inventory_clear(&postponed.objects);
    free(postponed.links);
}
