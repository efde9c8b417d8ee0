#include "alarms/recorder.h"

#include <string.h>

#include "alarms/resume.h"
#include "util/text.h"

static uint32_t sum_patterns(uint32_t sum, const struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->count; i++)
        sum = entry_checksum(sum, patterns->items[i].text, strlen(patterns->items[i].text) + 1);
    return entry_checksum(sum, "/", 1);
}

static struct state_entry describe_state(const struct recorder *recorder)
{
    const struct store *store = recorder->store;

    return (struct state_entry){
        .epoch = recorder->epoch->value,
        .counting_since = store->counting_since,
        .table_changed = store->table_changed,
        .stack_changed = store->stack_changed,
        .highest_index = store->highest_index,
        .filter = sum_patterns(sum_patterns(0, &store->filter->include), &store->filter->exclude),
    };
}

static void add_state(struct recorder *recorder)
{
    recorder->state = describe_state(recorder);
    record_add(&recorder->record, &(struct entry){ ENTRY_STATE, .state = recorder->state });
}

static void add_link(struct recorder *recorder, const struct link *link)
{
    struct entry entry = {
        ENTRY_LINK,
        .link = { .last = notifier_describe(recorder->notifier, link),
                  .last_change_date = link->last_change.date,
                  .master = link->info.master,
                  .parent = link->info.parent,
                  .carrier_losses = link->info.carrier_losses,
                  .traps_enabled = link_traps_enabled(link),
                  .alarm = link->alarm ? *link->alarm : (struct alarm){ 0 },
                  .stats = link->stats,
                  .has_driver = link->stats.driver != NULL,
                  .port_number = link->port_number },
    };

    entry.link.last.oper = (uint8_t)link->oper; /* whatever `compat` says */
    text_copy(entry.link.kind, sizeof entry.link.kind, link->info.kind->name);
    if (link->stats.driver)
        entry.link.driver = *link->stats.driver;
    record_add(&recorder->record, &entry);
}

static void add_trap(void *context, const struct link_event *event)
{
    record_add(&((struct recorder *)context)->record,
               &(struct entry){ ENTRY_TRAP, .event = *event });
}

static void add_sent(void *context, const struct link_event *event)
{
    record_add(
        &((struct recorder *)context)->record,
        &(struct entry){ ENTRY_SENT, .event = { .serial = event->serial, .index = event->index } });
}

static void add_gone(struct recorder *recorder, int index)
{
    record_add(&recorder->record, &(struct entry){ ENTRY_GONE, .event.index = index });
}

/* A notification with no word on its link after it would pass for the link's last state. */
static void add_waiting(void *context, const struct link_event *event)
{
    struct recorder *recorder = context;

    add_trap(recorder, event);
    if (!rows_find(&recorder->store->rows, event->index))
        add_gone(recorder, event->index);
}

static void add_all(void *context)
{
    struct recorder *recorder = context;

    add_state(recorder);
    notifier_visit(recorder->notifier, add_waiting, recorder);
    ROWS_FOREACH(link, &recorder->store->rows)
        add_link(recorder, link);
}

void recorder_save(struct recorder *recorder)
{
    struct store *store = recorder->store;
    struct state_entry state = describe_state(recorder);

    for (int index; (index = store_take_touched(store));) {
        const struct link *link = rows_find(&store->rows, index);

        if (link)
            add_link(recorder, link);
        else
            add_gone(recorder, index);
    }
    if (memcmp(&state, &recorder->state, sizeof state) != 0)
        add_state(recorder);
    record_flush(&recorder->record);
}

void recorder_open(struct recorder *recorder, struct statedir *dir)
{
    struct buf content = { 0 };

    recorder->record = (struct record){ .dir = dir, .write_all = add_all, .context = recorder };
    if (record_read(&recorder->record, &content))
        resume(recorder->alarms, recorder->epoch, describe_state(recorder).filter, &content);
    buf_free(&content);
    recorder->notifier->observer = (struct notifier_observer){ add_trap, add_sent, recorder };
    recorder_save(recorder);
}

void recorder_close(struct recorder *recorder)
{
    record_close(&recorder->record);
}
