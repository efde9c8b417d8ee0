#include "alarms/resume.h"

#include "alarms/entry.h"
#include "mib/compat.h"
#include "util/alloc.h"
#include "util/text.h"

/* Where an entry about a link is in the record. */
struct position {
    int index;
    size_t at;
};

struct replay {
    struct alarms *alarms;
    struct store *store;
    struct state_entry state;
    struct position *positions;
    size_t count;
    struct pairs known;        /* (0, index) for each link that is still the recorded one */
    struct pairs port_numbers; /* (index, number) for those that were ports of a bridge */
};

static void scan(struct replay *replay, const struct buf *content)
{
    struct notifier *notifier = replay->alarms->notifier;
    struct entry entry;

    for (size_t at = 0, next = 0;
         entry_read(content->data, content->length, &next, &entry) == ENTRY_OK; at = next) {
        int index = entry.type == ENTRY_LINK ? entry.link.last.index : entry.event.index;

        if (entry.type == ENTRY_STATE)
            replay->state = entry.state;
        else if (entry.type == ENTRY_TRAP)
            notifier_restore(notifier, &entry.event);
        else if (entry.type == ENTRY_SENT)
            queue_forget(&notifier->queue, index, entry.event.serial);
        if (entry.type == ENTRY_LINK || entry.type == ENTRY_GONE || entry.type == ENTRY_TRAP)
            *APPEND(replay->positions, replay->count) = (struct position){ index, at };
    }
}

static int compare_positions(const void *left, const void *right)
{
    const struct position *a = left;
    const struct position *b = right;

    return a->index != b->index ? COMPARE(a->index, b->index) : COMPARE(a->at, b->at);
}

/* The kernel's count of carrier losses tells of a flap that nobody saw. */
static void resume_link(struct replay *replay, struct link *link, struct link_entry *old)
{
    bool flapped = !old->last.down && !compat_is_down(link->oper, replay->alarms->mib->compat) &&
                   link->info.carrier_losses > old->carrier_losses;

    link->last_change = flapped || link->oper != old->last.oper
                            ? clock_stamp()
                            : (struct stamp){ old->last.when, old->last_change_date };
    if (link->info.master != old->master || link->info.parent != old->parent)
        replay->store->stack_changed = clock_now();
    old->stats.driver = old->has_driver ? &old->driver : NULL;
    statistics_resume(&link->stats, &old->stats, &link->info, replay->store->has_32_bits);
    if (old->alarm.last_trap || old->alarm.address_lost[0] || old->alarm.address_lost[1])
        *(link->alarm = xcalloc(1, sizeof *link->alarm)) = old->alarm;
    alarms_resume(replay->alarms, link, old->last.down, flapped);
}

static void resume_entry(struct replay *replay, struct link_entry *old)
{
    struct store *store = replay->store;
    int index = old->last.index;
    struct link *link = rows_find(&store->rows, index);

    if (link &&
        (kind_is(link->info.kind, old->kind) || text_equal(link->info.kind->was, old->kind))) {
        pairs_set(&replay->known, 0, index, true);
        pairs_set(&replay->port_numbers, index, old->port_number, old->port_number != 0);
        resume_link(replay, link, old);
        return;
    }
    store->table_changed = store->stack_changed = clock_now();
    if (link || !store_link_at(store, index))
        alarms_resume_gone(replay->alarms, old->last, &old->alarm, old->traps_enabled);
}

/* Under another filter, it may only have been hidden. */
static void resume_new_link(struct replay *replay, struct link *link, bool same_filter)
{
    replay->store->table_changed = replay->store->stack_changed = clock_now();
    if (!same_filter)
        return;
    link->last_change = clock_stamp();
    if (link->info.index <= replay->state.highest_index)
        link->stats.discontinuity = link->last_change;
    alarms_resume(replay->alarms, link, true, false);
}

/* A link's entry follows its notification's, unless a kill came between them. */
static void merge_entry(struct link_entry *latest, const struct buf *content, size_t at)
{
    struct entry entry;

    entry_read(content->data, content->length, &at, &entry);
    if (entry.type == ENTRY_TRAP) {
        latest->last = entry.event;
        latest->alarm.last_trap = entry.event.down ? SENT_DOWN : SENT_UP;
    } else {
        *latest = entry.type == ENTRY_LINK ? entry.link : (struct link_entry){ 0 };
    }
}

void resume(struct alarms *alarms, struct epoch *epoch, uint64_t filter, const struct buf *content)
{
    struct store *store = alarms->mib->store;
    struct replay replay = { .alarms = alarms, .store = store };
    struct link_entry latest = { 0 };

    scan(&replay, content);
    epoch->value = replay.state.epoch;
    if (replay.state.counting_since.when != NEVER)
        store->counting_since = replay.state.counting_since;
    store->table_changed = replay.state.table_changed;
    store->stack_changed = replay.state.stack_changed;
    if (store->highest_index < replay.state.highest_index)
        store->highest_index = (int)replay.state.highest_index;

    sort_array(replay.positions, replay.count, sizeof *replay.positions, compare_positions);
    for (size_t i = 0; i < replay.count; i++) {
        const struct position *position = &replay.positions[i];

        merge_entry(&latest, content, position->at);
        if (i + 1 < replay.count && position[1].index == position->index)
            continue;
        if (latest.last.index)
            resume_entry(&replay, &latest);
        else if (!rows_find(&store->rows, position->index))
            queue_link_gone(&alarms->notifier->queue, position->index);
        latest = (struct link_entry){ 0 };
    }
    ROWS_FOREACH(link, &store->rows) {
        if (!pairs_has(&replay.known, 0, link->info.index))
            resume_new_link(&replay, link, filter == replay.state.filter);
    }
    ROWS_FOREACH(link, &store->rows)
        alarms_resume_repeats(alarms, link);
    bridges_restore_numbers(store, &replay.port_numbers);
    pairs_clear(&replay.port_numbers);
    pairs_clear(&replay.known);
    free(replay.positions);
}
