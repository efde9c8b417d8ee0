/* Brings the store in line with a dump of all links: at start, and whenever events were lost. */
#include <errno.h>
#include <net/if.h>
#include <string.h>

#include "kernel/private.h"
#include "kernel/sysfs.h"
#include "kernel/worker.h"
#include "util/alloc.h"
#include "util/log.h"

#define RETRY_SECONDS 0.2
#define FIRST_DUMPS 4

/* A link_report starts with its index. */
static int compare_indexes(const void *a, const void *b)
{
    return COMPARE(*(const int *)a, *(const int *)b);
}

void resync_soon(struct kernel *kernel)
{
    kernel->resync.wanted_soon = false;
    if (ev_is_active(&kernel->resync.retry))
        return;
    ev_timer_set(&kernel->resync.retry, RETRY_SECONDS, 0);
    ev_timer_start(kernel->loop, &kernel->resync.retry);
}

static void take_dump(void *context)
{
    struct resync *resync = &((struct kernel *)context)->resync;

    resync->began = clock_now();
    resync->result = link_dump_all(resync->socket, resync->owner, &resync->links);
}

/*
 * An event carries a link's whole state, and every later change brings another. So for a link that
 * had an event since the dump began, the dump can only be a step back, and is passed over.
 */
static bool is_overtaken(const struct resync *resync, int index)
{
    return search_array(&index, resync->overtaken, resync->overtaken_count, sizeof index,
                        compare_indexes);
}

/* An interrupted dump may have skipped a link, so then we ask for its name, which takes no lock. */
static bool is_gone(struct kernel *kernel, int index)
{
    const struct resync *resync = &kernel->resync;
    char name[IF_NAMESIZE];

    return !search_array(&index, resync->links.items, resync->links.count,
                         sizeof *resync->links.items, compare_indexes) &&
           !is_overtaken(resync, index) &&
           (resync->result == 0 || (!if_indextoname((unsigned)index, name) && errno == ENXIO));
}

/* From the top down, as the kernel does: a link that lost its lower layer first would send a trap.
 */
static void remove_if_gone(struct kernel *kernel, int index, int depth)
{
    const struct pairs *upward = &kernel->store->stack.upward;

    if (!is_gone(kernel, index))
        return;
    for (int upper = 0; depth < MAX_LAYERS && (upper = pairs_partner(upward, index, upper));)
        remove_if_gone(kernel, upper, depth + 1);
    store_remove(kernel->store, index);
}

static void remove_missing(struct kernel *kernel, const struct rows *rows)
{
    const struct link *link;

    for (int64_t from = 0; (link = rows_from(rows, from));) {
        from = (int64_t)link->info.index + 1;
        remove_if_gone(kernel, link->info.index, 0);
    }
}

/* New links first appear closed, and come up last, when their layers can say whether that is a
 * trap. */
static void update_present(struct kernel *kernel)
{
    const struct resync *resync = &kernel->resync;
    const struct link_list *links = &resync->links;
    enum turn { SKIP, EARLY, LATE } *turns = xcalloc(links->count, sizeof *turns);

    for (size_t i = 0; i < links->count; i++) {
        struct link_report closed;

        if (is_overtaken(resync, links->items[i].info.index))
            continue;
        sysfs_complete(kernel->store, &links->items[i].info);
        links->items[i].since = resync->began;
        closed = links->items[i];
        closed.info.admin_up = false;
        turns[i] = resync->quiet || store_link_at(kernel->store, closed.info.index) ? EARLY : LATE;
        if (turns[i] == LATE)
            store_update(kernel->store, &closed, false);
    }
    for (enum turn turn = EARLY; turn <= LATE; turn++) {
        for (size_t i = 0; i < links->count; i++) {
            if (turns[i] == turn)
                store_update(kernel->store, &links->items[i], resync->quiet);
        }
    }
    free(turns);
}

static void forget_dump(struct resync *resync)
{
    free(resync->links.items);
    free(resync->overtaken);
    resync->links = (struct link_list){ 0 };
    resync->overtaken = NULL;
    resync->overtaken_count = 0;
    resync->running = false;
}

static void apply_dump(void *context)
{
    struct kernel *kernel = context;
    struct resync *resync = &kernel->resync;

    read_events(kernel, SIZE_MAX);
    sort_array(resync->overtaken, resync->overtaken_count, sizeof(int), compare_indexes);
    if (resync->result == 0 || resync->result == -EINTR) {
        remove_missing(kernel, &kernel->store->rows);
        remove_missing(kernel, &kernel->store->hidden);
    }
    update_present(kernel);
    forget_dump(resync);

    if (resync->result < 0 || resync->wanted)
        resync_soon(kernel);
    else
        resync->quiet = false;
    if (resync->wanted_soon)
        resync_soon(kernel);
    if (resync->result < 0)
        log_debug("the link dump is incomplete (%s); trying again", strerror(-resync->result));
}

void resync_if_wanted(struct kernel *kernel)
{
    struct resync *resync = &kernel->resync;

    if (resync->wanted_soon)
        resync_soon(kernel);
    if (!resync->wanted || resync->running)
        return;
    resync->wanted = false;
    resync->running = true;
    resync->owner = kernel->owner;
    worker_start(resync->worker);
}

static void on_retry(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct kernel *kernel = watcher->data;

    kernel->resync.wanted = true;
    read_events(kernel, SIZE_MAX);
    resync_if_wanted(kernel);
}

bool resync_open(struct kernel *kernel, struct error *error)
{
    struct resync *resync = &kernel->resync;

    resync->socket = netlink_open(NETLINK_ROUTE, error);
    if (!resync->socket)
        return false;
    resync->worker = worker_new(kernel->loop, take_dump, apply_dump, kernel);
    ev_timer_init(&resync->retry, on_retry, 0, 0);
    resync->retry.data = kernel;

    /* A link that every dump skips would be taken for one that went while we were away. */
    resync->quiet = true;
    resync->owner = kernel->owner;
    for (int attempt = 0; attempt < FIRST_DUMPS && (!attempt || resync->result == -EINTR);
         attempt++) {
        resync->running = true;
        take_dump(kernel);
        if (resync->result < 0 && resync->result != -EINTR)
            return error_system(error, -resync->result, "cannot list the kernel's links");
        apply_dump(kernel);
    }
    return true;
}

void resync_close(struct kernel *kernel)
{
    ev_timer_stop(kernel->loop, &kernel->resync.retry);
    worker_free(kernel->resync.worker);
    nl_socket_free(kernel->resync.socket);
    forget_dump(&kernel->resync);
}
