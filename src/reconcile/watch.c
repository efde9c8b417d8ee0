#include "reconcile/watch.h"

#include "reconcile/ledger.h"
#include "reconcile/listener.h"
#include "util/hash.h"
#include "util/log.h"
#include "util/text.h"

/* A failed attempt can itself make links come and go, which must not spin. */
#define PAUSE_AFTER_TROUBLE SECOND

#define AFTER_CARRIER (PART_ADDRESSES | PART_NEIGHBOURS | PART_BEHIND_MANAGER)

struct watch {
    struct watch_setup setup;
    struct ledger ledger;
    uint64_t saved;            /* a hash of the file's content */
    struct listener *listener; /* NULL while the ledger is empty */
    ev_timer timer;
    instant not_before;
};

#define LEDGER_FOREACH(line, watch)                                                                \
    for (struct ledger_line * (line) = (watch)->ledger.lines;                                      \
         (line) && (line) < (watch)->ledger.lines + (watch)->ledger.count; (line)++)

/* While thousands wait for their manager, each event must not have all of them looked at. */
static void wake_in(struct watch *watch, double seconds)
{
    double pause = (double)(watch->not_before - clock_now()) / SECOND;

    if (ev_is_active(&watch->timer))
        return;
    ev_timer_set(&watch->timer, pause > seconds ? pause : seconds, 0);
    ev_timer_start(watch->setup.loop, &watch->timer);
}

/* A lease of any DHCP client becomes the source address in place of ours. */
static void on_link(void *context, int index, const char *name,
                    const struct address_change *address)
{
    struct watch *watch = context;
    struct ledger_line *line = ledger_find(&watch->ledger, name);
    const struct link *link = store_link_at(watch->setup.store, index);

    if (link && !text_equal(link->info.name, name) &&
        config_entry_fits(config_find(watch->setup.store->config, name), &link->info))
        log_warning("%s was renamed to %s, so the entry for %s no longer applies to it", name,
                    link->info.name, name);
    if (!line)
        return;
    if (!address)
        ledger_see_link(&watch->ledger, line, watch->setup.host);
    else if (address->is_new && address->is_lease && link && !link->info.ours)
        ledger_make_due(line, PART_ADDRESSES);
    else
        return;
    wake_in(watch, 0);
}

static void see_manager(struct watch *watch, struct ledger_line *line)
{
    ledger_see_manager(line, watch->setup.host);
    line->has_news = true;
    wake_in(watch, 0);
}

/* networkd can be done within milliseconds, so this does not wait for the timer. */
static void on_manager(void *context, int index)
{
    struct watch *watch = context;
    const struct link *link = store_link_at(watch->setup.store, index);

    if (link && ledger_find(&watch->ledger, link->info.name))
        see_manager(watch, ledger_find(&watch->ledger, link->info.name));
    if (index)
        return;
    LEDGER_FOREACH(line, watch)
        see_manager(watch, line);
}

static void save(struct watch *watch)
{
    struct buf content = { 0 };
    uint64_t hash;

    ledger_write(&watch->ledger, &content);
    hash = hash_text(content.data);
    if (hash != watch->saved)
        watch->setup.save(watch->setup.context, &content);
    watch->saved = hash;
    buf_free(&content);
}

/* Making a link of ours also makes those below it. The rules have ruled out cycles. */
static bool rests_on_trial(const struct store *store, const char *name)
{
    const struct config_entry *entry = config_find(store->config, name);
    bool does = !config_entry_equal(config_find(store->saved, name), entry);

    if (!config_entry_creates(entry))
        return does;
    for (size_t i = 0; !does && i < entry->port_count; i++)
        does = rests_on_trial(store, entry->ports[i]);
    return does || (entry->parent && rests_on_trial(store, entry->parent));
}

static bool is_on_trial(const struct store *store, const char *name)
{
    const struct config_entry *master = config_master(store->config, name);

    if (!store->saved)
        return false;
    return rests_on_trial(store, name) ||
           (master ? !config_entry_same_link(master, config_find(store->saved, master->name))
                   : config_master(store->saved, name) != NULL);
}

/*
 * A link of ours, or a port of one, does not wait for a manager that may never take it. networkd
 * sets a link's master first, so a port does not wait for the rest, such as a lease.
 */
static enum turn find_turn(struct watch *watch, struct ledger_line *line, const struct link *link)
{
    bool is_port = config_master(watch->setup.store->config, line->name);
    struct manager manager;

    ledger_see_manager(line, watch->setup.host);
    manager = line->manager;
    if (manager.state == MANAGER_EXPECTED && (link->info.ours || is_port))
        manager.state = MANAGER_NONE;
    if (manager.state == MANAGER_WORKING && manager.follows_carrier && is_port)
        manager.state = MANAGER_DONE;
    return manager_wait_check(&line->wait, manager, &link->info, clock_now());
}

/* This waits for the turn of the loop, since a link that we rebuild is missing for a moment. */
static void look_for_missing(struct watch *watch, struct ledger_line *line)
{
    const struct config_entry *entry;

    if (!line->has_news || line->index)
        return;
    entry = config_find(watch->setup.store->config, line->name);
    if (!config_entry_creates(entry))
        return;
    ledger_make_due(line, PART_ALL);
    for (size_t i = 0; i < entry->port_count; i++)
        ledger_make_due(ledger_find(&watch->ledger, entry->ports[i]), PART_MASTER);
}

/* Returns the parts whose turn it is. */
static unsigned look_at(struct watch *watch, struct ledger_line *line)
{
    const struct store *store = watch->setup.store;
    const struct link *link = store_link_named(store, line->name);
    bool creates = config_entry_creates(config_find(store->config, line->name));
    enum turn turn;
    size_t uses;

    if (watch->setup.only_created && !creates && !config_uses(store->config, line->name, &uses))
        return 0;
    line->has_news = false;
    turn = link ? find_turn(watch, line, link) : TURN_NOW;
    line->asleep = turn == TURN_WITHOUT_ADDRESSES;
    if (turn == TURN_LATER)
        return 0;
    return turn == TURN_NOW ? line->due : line->due & ~(unsigned)AFTER_CARRIER;
}

static void strike_off(struct watch *watch, const struct due_entry *due_entry)
{
    struct ledger_line *line = ledger_find(&watch->ledger, due_entry->name);

    line->due &= ~due_entry->parts;
    line->failed = (line->failed & ~due_entry->parts) | due_entry->failed;
    if (due_entry->on_trial)
        line->on_trial |= due_entry->parts;
    if (due_entry->failed)
        watch->not_before = clock_now() + PAUSE_AFTER_TROUBLE;
}

/* What is due is in the file before it is begun, so that a crash cannot leave it half done. */
static void flush(struct watch *watch)
{
    struct due_entry *due_entries = NULL;
    size_t count = 0;
    bool polls = false;

    ev_timer_stop(watch->setup.loop, &watch->timer);
    keys_clear(&watch->setup.host->undone);
    LEDGER_FOREACH(line, watch)
        look_for_missing(watch, line);
    LEDGER_FOREACH(line, watch) {
        unsigned parts = line->has_news || (line->due && !line->asleep) ? look_at(watch, line) : 0;

        polls |= line->due != parts && !line->asleep;
        if (parts)
            *APPEND(due_entries, count) =
                (struct due_entry){ line->name, parts,
                                    .on_trial = is_on_trial(watch->setup.store, line->name) };
    }
    save(watch);
    if (count) {
        watch->setup.follow(watch->setup.context, due_entries, count);
        for (size_t i = 0; i < count; i++)
            strike_off(watch, &due_entries[i]);
        kernel_catch_up(watch->setup.host->kernel);
        save(watch);
    }
    free(due_entries);
    if (polls)
        wake_in(watch, MANAGER_POLL_SECONDS);
}

static void on_timer(struct ev_loop *loop, ev_timer *watcher, int events)
{
    flush(watcher->data);
}

static void listen_to_managers(struct watch *watch)
{
    if (!watch->ledger.count) {
        listener_stop(watch->listener);
        watch->listener = NULL;
    } else if (!watch->listener && !watch->setup.host->managers.ignored) {
        watch->listener = listener_start(watch->setup.loop, on_manager, watch);
    }
}

struct watch *watch_start(const struct watch_setup *setup, const char *saved, bool is_applied)
{
    struct watch *watch = xcalloc(1, sizeof *watch);
    bool goes_on = ledger_read(&watch->ledger, saved);

    watch->setup = *setup;
    ev_timer_init(&watch->timer, on_timer, 0, 0);
    watch->timer.data = watch;
    ledger_configure(&watch->ledger, setup->host, is_applied && !goes_on);
    listen_to_managers(watch);
    LEDGER_FOREACH(line, watch) {
        ledger_see_manager(line, setup->host);
        ledger_see_link(&watch->ledger, line, setup->host);
        line->carrier_changed = NEVER;
    }
    setup->store->follower = (struct store_follower){ on_link, watch };
    flush(watch);
    flush(watch); /* for what the first has brought about, which `only_created` cannot wait for */
    return watch;
}

void watch_stop(struct watch *watch)
{
    if (!watch)
        return;
    save(watch);
    watch->setup.store->follower = (struct store_follower){ 0 };
    listener_stop(watch->listener);
    ev_timer_stop(watch->setup.loop, &watch->timer);
    free(watch->ledger.lines);
    free(watch);
}

void watch_configure(struct watch *watch, bool is_applied)
{
    ledger_configure(&watch->ledger, watch->setup.host, is_applied);
    listen_to_managers(watch);
    save(watch);
    if (!is_applied)
        wake_in(watch, 0);
}

void watch_end_trial(struct watch *watch, bool was_undone)
{
    LEDGER_FOREACH(line, watch) {
        if (was_undone && line->on_trial)
            ledger_make_due(line, line->on_trial);
        line->has_news |= was_undone && !line->index;
        line->on_trial = 0;
    }
    watch_configure(watch, true);
    flush(watch);
}

void watch_retry(struct watch *watch)
{
    LEDGER_FOREACH(line, watch) {
        if (line->failed)
            ledger_make_due(line, line->failed);
    }
    flush(watch);
}

const char *watch_awaited_manager(const struct watch *watch, const char *name)
{
    const struct ledger_line *line = ledger_find(&watch->ledger, name);

    return line && (line->due & PART_ADDRESSES) ? line->manager.name : NULL;
}
