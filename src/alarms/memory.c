#include "alarms/memory.h"

#include <string.h>

#include "alarms/resume.h"
#include "util/text.h"

static uint32_t sum_patterns(uint32_t sum, const struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->count; i++)
        sum = entry_checksum(sum, patterns->items[i], strlen(patterns->items[i]) + 1);
    return entry_checksum(sum, "/", 1);
}

static struct state_entry describe_state(const struct memory *memory)
{
    const struct store *store = memory->store;

    return (struct state_entry){
        .epoch = memory->epoch->value,
        .counting_since = store->counting_since,
        .table_changed = store->table_changed,
        .stack_changed = store->stack_changed,
        .highest_index = store->highest_index,
        .filter = sum_patterns(sum_patterns(0, &store->filter->include), &store->filter->exclude),
    };
}

static void add_state(struct memory *memory)
{
    memory->state = describe_state(memory);
    record_add(&memory->record, &(struct entry){ ENTRY_STATE, .state = memory->state });
}

static void add_link(struct memory *memory, const struct link *link)
{
    struct entry entry = {
        ENTRY_LINK,
        .link = { .last = notifier_describe(memory->notifier, link),
                  .last_change_date = link->last_change.date,
                  .master = link->info.master,
                  .parent = link->info.parent,
                  .carrier_losses = link->info.carrier_losses,
                  .traps_enabled = link_traps_enabled(link),
                  .alarm = link->alarm ? *link->alarm : (struct alarm){ 0 },
                  .stats = link->stats,
                  .has_driver = link->stats.driver != NULL },
    };

    entry.link.last.oper = (uint8_t)link->oper; /* whatever `compat` says */
    text_copy(entry.link.kind, sizeof entry.link.kind, link->info.kind->name);
    if (link->stats.driver)
        entry.link.driver = *link->stats.driver;
    record_add(&memory->record, &entry);
}

static void add_trap(void *context, const struct link_event *event)
{
    record_add(&((struct memory *)context)->record, &(struct entry){ ENTRY_TRAP, .event = *event });
}

static void add_sent(void *context, const struct link_event *event)
{
    record_add(
        &((struct memory *)context)->record,
        &(struct entry){ ENTRY_SENT, .event = { .serial = event->serial, .index = event->index } });
}

static void add_gone(struct memory *memory, int index)
{
    record_add(&memory->record, &(struct entry){ ENTRY_GONE, .event.index = index });
}

/* A notification with no word on its link after it would pass for the link's last state. */
static void add_waiting(void *context, const struct link_event *event)
{
    struct memory *memory = context;

    add_trap(memory, event);
    if (!rows_find(&memory->store->rows, event->index))
        add_gone(memory, event->index);
}

static void add_all(void *context)
{
    struct memory *memory = context;

    add_state(memory);
    notifier_visit(memory->notifier, add_waiting, memory);
    ROWS_FOREACH(link, &memory->store->rows)
        add_link(memory, link);
}

void memory_save(struct memory *memory)
{
    struct store *store = memory->store;
    struct state_entry state = describe_state(memory);

    for (int index; (index = store_take_touched(store));) {
        const struct link *link = rows_find(&store->rows, index);

        if (link)
            add_link(memory, link);
        else
            add_gone(memory, index);
    }
    if (memcmp(&state, &memory->state, sizeof state) != 0)
        add_state(memory);
    record_flush(&memory->record);
}

void memory_open(struct memory *memory, struct statedir *dir)
{
    struct buf content = { 0 };

    memory->record = (struct record){ .dir = dir, .write_all = add_all, .context = memory };
    if (record_read(&memory->record, &content))
        resume(memory->alarms, memory->epoch, describe_state(memory).filter, &content);
    buf_free(&content);
    memory->notifier->witness = (struct witness){ add_trap, add_sent, memory };
    memory_save(memory);
}

void memory_close(struct memory *memory)
{
    record_close(&memory->record);
}
