#include "store/store.h"

#include <string.h>

#include "store/ethernet.h"
#include "util/alloc.h"
#include "util/text.h"

void store_init(struct store *store)
{
    static const struct filter everything;
    static const struct link_defaults none;

    *store = (struct store){
        .stack.rows = &store->rows,
        .config = config_new(),
        .filter = &everything,
        .defaults = &none,
        .max_age = SECOND,
        .started = clock_stamp(),
    };
    store->counting_since = store->started;
}

static void free_link(struct store *store, struct link *link)
{
    bonds_take(&store->bonds, link, NULL);
    rows_remove(&store->rows, link);
    statistics_clear(&link->stats);
    free(link->ethernet);
    free(link->alarm);
    free(link->alias);
    free(link);
}

/* Returns the master that the link had, or 0. */
static int forget_hidden(struct store *store, int index)
{
    struct link *link = rows_find(&store->hidden, index);
    int master = link ? link->info.master : 0;

    if (link) {
        pairs_set(&store->hidden_ports, master, index, false);
        rows_remove(&store->hidden, link);
    }
    free(link);
    return master;
}

void store_clear(struct store *store)
{
    while (store->rows.count)
        free_link(store, rows_from(&store->rows, 0));
    stack_clear(&store->stack);
    bridges_clear(store);
    while (store->hidden.count)
        forget_hidden(store, rows_from(&store->hidden, 0)->info.index);
    rcv_address_clear(&store->rcv_addresses);
    config_free(store->config);
    free(store->touched);
}

void store_observe(struct store *store, struct store_observer *observer)
{
    SLIST_INSERT_HEAD(&store->observers, observer, next);
}

void store_unobserve(struct store *store, struct store_observer *observer)
{
    SLIST_REMOVE(&store->observers, observer, store_observer, next);
}

void store_touch(struct store *store, struct link *link)
{
    if (!link->touched)
        *APPEND(store->touched, store->touched_count) = link->info.index;
    link->touched = true;
}

int store_take_touched(struct store *store)
{
    int index = store->touched_count ? store->touched[--store->touched_count] : 0;
    struct link *link = index ? rows_find(&store->rows, index) : NULL;

    if (link)
        link->touched = false;
    if (!store->touched_count) {
        free(store->touched);
        store->touched = NULL;
    }
    return index;
}

static void emit(struct store *store, struct store_event event)
{
    struct store_observer *observer;

    if (event.link && event.type != EVENT_ADDRESS)
        store_touch(store, event.link);
    SLIST_FOREACH(observer, &store->observers, next)
        observer->notify(observer->context, &event);
}

/* Each new VLAN is an event on its parent, so going through all the uppers each time is quadratic.
 */
static void outdate_media(struct store *store, struct link *link)
{
    link->sampled[SAMPLE_MEDIA] = NEVER;
    link->media_changed = clock_now();
    if (store->unread_from > link->info.index)
        store->unread_from = link->info.index;
    if (!link->speed_used_above)
        return;
    link->speed_used_above = false;
    STACK_FOREACH(upper, stack_upper, &store->stack, link)
        outdate_media(store, upper);
}

void store_note_media(struct store *store, struct link *link)
{
    outdate_media(store, link);
    emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
}

static void tell_follower(const struct store *store, int index, const char *name,
                          const struct address_change *address)
{
    if (store->follower.notify)
        store->follower.notify(store->follower.context, index, name, address);
}

void store_note_address(struct store *store, int index, const struct address_change *change)
{
    struct link *link = store_link_at(store, index);

    if (rows_find(&store->rows, index))
        emit(store, (struct store_event){ EVENT_ADDRESS, link, .address = change });
    if (link)
        tell_follower(store, index, link->info.name, change);
}

static const struct config_entry *entry_for(const struct config *config, const struct link *link)
{
    const struct config_entry *entry = config_find(config, link->info.name);

    return config_entry_fits(entry, &link->info) ? entry : NULL;
}

static void bind_config(struct store *store, struct link *link)
{
    link->config = entry_for(store->config, link);
    link->saved = store->saved ? entry_for(store->saved, link) : link->config;
}

static void bind_defaults(const struct store *store, struct link *link)
{
    const struct link_defaults *defaults = store->defaults;
    const struct link_info *info = &link->info;

    link->default_bandwidth = patterns_find(&defaults->bandwidth, info->name, info->kind);
    link->given_if_type = (uint16_t)patterns_find(&defaults->if_type, info->name, info->kind);
    link->traps_off = patterns_find(&defaults->traps_off, info->name, info->kind);
}

static void stamp_stack(struct store *store, bool quiet)
{
    if (store->stack.changed && !quiet)
        store->stack_changed = clock_now();
    store->stack.changed = false;
}

/*
 * Announces the link's status if it changed. Whether a link is up does not depend on its layers, so
 * the change spreads at most one layer further.
 */
static void update_status(struct store *store, struct link *link, bool admin_changed, bool quiet)
{
    enum oper_status was = link->oper;

    link->oper = link_derive_status(link);
    if (link->oper != was && !quiet) {
        link->falls = (uint16_t)link_recent_falls(link);
        link->falls += was == OPER_UP && link->info.admin_up && link->falls < UINT16_MAX;
        link->last_change = clock_stamp();
    }
    if (link->oper != was || admin_changed)
        emit(store, (struct store_event){ EVENT_STATUS, link, .was = was, .quiet = quiet,
                                          .admin_changed = admin_changed });
    if ((was == OPER_UP) == (link->oper == OPER_UP))
        return;
    STACK_FOREACH(upper, stack_upper, &store->stack, link) {
        upper->lowers_up += link->oper == OPER_UP ? 1 : -1U;
        update_status(store, upper, false, quiet);
    }
}

/* One of the link's lower layers came or went. */
static void lowers_changed(struct store *store, struct link *link, bool quiet)
{
    if (!link)
        return;
    outdate_media(store, link);
    update_status(store, link, false, quiet);
    emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
}

static bool has_hidden_ports(const struct store *store, const struct link *link)
{
    return !(link->info.kind->flags & KIND_MASTER_NOT_LAYER) &&
           pairs_partner(&store->hidden_ports, link->info.index, 0);
}

/* A master's speed depends on its hidden ports too. */
static void hidden_ports_changed(struct store *store, int index)
{
    struct link *master = index ? rows_find(&store->rows, index) : NULL;

    if (!master)
        return;
    master->has_hidden_ports = has_hidden_ports(store, master);
    store_note_media(store, master);
}

static struct reading reading_of(const struct store *store, const struct link_report *report)
{
    return (struct reading){ &report->counters, report->since, clock_now(), store->has_32_bits };
}

static void add_link(struct store *store, const struct link_report *report, bool quiet)
{
    struct link *link = xcalloc(1, sizeof *link);
    instant now = clock_now();

    link->info = report->info;
    link->oper = link_derive_status(link);
    link->has_hidden_ports = has_hidden_ports(store, link);
    link_set_alias(link, report->alias);
    link->sampled[SAMPLE_DETAILS] = link->sampled[SAMPLE_PROMISCUITY] = now;
    bonds_take(&store->bonds, link, &report->bonding);
    statistics_begin(&link->stats, reading_of(store, report), &link->info, quiet);
    if (!(link->info.kind->flags & KIND_HAS_DRIVER)) {
        link_set_ethernet(link, &report->ethernet);
        link->sampled[SAMPLE_ETHERNET] = now;
    }
    outdate_media(store, link);
    if (!quiet) {
        store->table_changed = now;
        link->last_change = clock_stamp();
        /* The kernel counts upwards, so only an index that is not a record can be a reused one. */
        if (link->info.index <= store->highest_index)
            link->stats.discontinuity = link->last_change;
    }
    if (link->info.index > store->highest_index)
        store->highest_index = link->info.index;
    store->parents_elsewhere += link->info.parent_elsewhere;

    bind_config(store, link);
    bind_defaults(store, link);
    rows_add(&store->rows, link);
    stack_add(&store->stack, link);
    bridges_reserve_index(store, link->info.index);
    bridges_update(store, link);
    stamp_stack(store, quiet);
    link->oper = link_derive_status(link);
    emit(store, (struct store_event){ EVENT_ADDED, link, .quiet = quiet });
    STACK_FOREACH(upper, stack_upper, &store->stack, link)
        lowers_changed(store, upper, quiet);
}

static void drop_link(struct store *store, struct link *link, bool quiet)
{
    int *uppers = NULL;
    size_t count = 0;

    emit(store, (struct store_event){ EVENT_REMOVED, link, .quiet = quiet });
    STACK_FOREACH(upper, stack_upper, &store->stack, link)
        *APPEND(uppers, count) = upper->info.index;
    bridges_remove(store, link);
    stack_remove(&store->stack, link);
    stamp_stack(store, false);
    store->table_changed = clock_now();
    store->parents_elsewhere -= link->info.parent_elsewhere;
    free_link(store, link);

    for (size_t i = 0; i < count; i++)
        lowers_changed(store, rows_find(&store->rows, uppers[i]), quiet);
    free(uppers);
}

/*
 * The kernel sends one event for a carrier that went and came back quickly, and an overrun hides
 * longer gaps. Its count of losses still tells.
 */
static void replay_missed_flap(struct store *store, struct link *link, const struct link_info *info)
{
    if (oper_is_down(link->oper) || !info->admin_up || !info->carrier ||
        info->carrier_losses <= link->info.carrier_losses)
        return;
    link->info.carrier = false;
    update_status(store, link, false, false);
}

static void change_link(struct store *store, struct link *link, const struct link_report *report)
{
    const struct link_info *info = &report->info;
    const struct link_info old = link->info;

    statistics_take_event(&link->stats, reading_of(store, report), info);
    if (old.admin_up != info->admin_up ||
        link->stats.discontinuity.when > link->sampled[SAMPLE_NIC_STATS])
        link->sampled[SAMPLE_NIC_STATS] = NEVER;
    replay_missed_flap(store, link, info);
    stack_move(&store->stack, link, info->master, info->parent);
    stamp_stack(store, false);
    rows_set_info(&store->rows, link, info);
    store->parents_elsewhere += (size_t)info->parent_elsewhere - old.parent_elsewhere;
    link_set_alias(link, report->alias);
    link->sampled[SAMPLE_DETAILS] = link->sampled[SAMPLE_PROMISCUITY] = clock_now();
    link->sampled[SAMPLE_BONDING] = NEVER;
    bonds_take(&store->bonds, link, &report->bonding);
    if (old.master != info->master)
        bridges_update(store, link);
    bind_config(store, link);
    bind_defaults(store, link);
    outdate_media(store, link);

    if (strcmp(old.name, info->name) != 0)
        emit(store, (struct store_event){ EVENT_RENAMED, link, .name = old.name });
    update_status(store, link, old.admin_up != info->admin_up, false);
    if (old.master != info->master) {
        lowers_changed(store, rows_find(&store->rows, old.master), false);
        lowers_changed(store, rows_find(&store->rows, info->master), false);
    }
    emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
}

void store_update_details(struct store *store, struct link *link, const struct details *details)
{
    struct link_info *info = &link->info;
    bool changed = link_set_alias(link, details->alias) || info->mtu != details->mtu ||
                   info->bond_mode != details->bond_mode;

    info->mtu = details->mtu;
    info->carrier_transitions = details->carrier_transitions;
    info->bond_mode = details->bond_mode;
    if (info->parent != details->parent) {
        stack_move(&store->stack, link, info->master, details->parent);
        stamp_stack(store, false);
        lowers_changed(store, link, false);
    }
    if (changed)
        emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
}

void store_update_promiscuity(struct store *store, struct link *link, bool promiscuous)
{
    if (link->info.promiscuous == promiscuous)
        return;
    link->info.promiscuous = promiscuous;
    emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
}

static void hide(struct store *store, const struct link_info *info)
{
    int old_master = forget_hidden(store, info->index);
    struct link *link = xcalloc(1, sizeof *link);

    link->info = *info;
    bind_config(store, link);
    rows_add(&store->hidden, link);
    pairs_set(&store->hidden_ports, info->master, info->index, info->master != 0);
    bridges_reserve_index(store, info->index);
    hidden_ports_changed(store, info->master);
    hidden_ports_changed(store, old_master != info->master ? old_master : 0);
}

static void take_report(struct store *store, const struct link_report *report, bool quiet)
{
    struct link *link = rows_find(&store->rows, report->info.index);

    /* A link keeps its kind for life, so we missed that the index changed hands. */
    if (link && link->info.kind != report->info.kind) {
        store_remove(store, link->info.index);
        link = NULL;
    }
    if (!filter_admits(store->filter, report->info.name)) {
        hide(store, &report->info);
        if (link)
            drop_link(store, link, true);
    } else if (link) {
        change_link(store, link, report);
    } else if (rows_find(&store->hidden, report->info.index)) {
        add_link(store, report, true);
        hidden_ports_changed(store, forget_hidden(store, report->info.index));
        store->table_changed = store->stack_changed = clock_now();
    } else {
        add_link(store, report, quiet);
    }
}

/* "" if there is no such link. */
static void copy_name(const struct store *store, int index, char name[NAME_SIZE])
{
    const struct link *link = store_link_at(store, index);

    text_copy(name, NAME_SIZE, link ? link->info.name : "");
}

void store_update(struct store *store, const struct link_report *report, bool quiet)
{
    char old_name[NAME_SIZE];

    copy_name(store, report->info.index, old_name);
    take_report(store, report, quiet);
    if (*old_name && !text_equal(old_name, report->info.name))
        tell_follower(store, report->info.index, old_name, NULL);
    tell_follower(store, report->info.index, report->info.name, NULL);
}

struct link *store_link_at(const struct store *store, int index)
{
    struct link *link = rows_find(&store->rows, index);

    return link ? link : rows_find(&store->hidden, index);
}

struct link *store_link_named(const struct store *store, const char *name)
{
    struct link *link = rows_named(&store->rows, name);

    return link ? link : rows_named(&store->hidden, name);
}

const struct link *store_link_of(const struct store *store, const struct config_entry *entry)
{
    const struct link *link = store_link_named(store, entry->name);

    return link && link->config == entry ? link : NULL;
}

static void remove_row(struct store *store, struct link *link)
{
    int index = link->info.index;
    bool was_up;

    /* The kernel closes a link before it goes, but that event may have been lost. */
    was_up = link->info.admin_up;
    link->info.admin_up = false;
    update_status(store, link, was_up, false);

    /* Children outlive a parent that moves to another namespace, and get no event about it. */
    STACK_FOREACH(upper, stack_upper, &store->stack, link) {
        if (upper->info.parent == index) {
            stack_move(&store->stack, upper, upper->info.master, 0);
            upper->info.parent_elsewhere = true;
            store->parents_elsewhere++;
            lowers_changed(store, upper, false);
        }
    }
    drop_link(store, link, false);
}

void store_remove(struct store *store, int index)
{
    struct link *link = rows_find(&store->rows, index);
    char name[NAME_SIZE];

    copy_name(store, index, name);
    hidden_ports_changed(store, forget_hidden(store, index));
    bridges_release_index(store, index);
    if (link)
        remove_row(store, link);
    tell_follower(store, index, name, NULL);
}

void store_set_config(struct store *store, struct config *config)
{
    struct config *old = store->config;
    struct config_diff diff = { .from = old, .to = config };

    store->config = config;
    ROWS_FOREACH(link, &store->rows)
        bind_config(store, link);
    ROWS_FOREACH(link, &store->hidden)
        bind_config(store, link);
    while (config_diff_next(&diff)) {
        struct link *link = rows_named(&store->rows, diff.name);

        emit(store, (struct store_event){ EVENT_CONFIGURED, link, .name = diff.name });
    }
    config_free(old);
}

void store_set_saved(struct store *store, const struct config *saved)
{
    store->saved = saved;
    ROWS_FOREACH(link, &store->rows) {
        const char *before = link_saved_description(link);

        bind_config(store, link);
        if (!text_equal(before, link_saved_description(link)))
            emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
    }
}
