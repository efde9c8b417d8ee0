/* Finds and joins what a journal holds. journal.c has the rest of journal.h. */
#include "reconcile/difference.h"
#include "reconcile/journal.h"
#include "util/log.h"
#include "util/text.h"

/* A rebuild carries the address or neighbour over to another link of the same name. */
static void add_keys(struct keys *keys, const struct step *step, const struct inventory *found)
{
    int prefix_length = step->type == STEP_ADDRESS_ADDED ? step->address.prefix_length : -1;

    keys_add(keys, object_key(step->before.index, &step->address.ip, prefix_length));
    for (size_t i = 0; step->before.ours && i < found->link_count; i++) {
        const struct link_info *link = &found->links[i].was;

        if (text_equal(link->name, step->before.name))
            keys_add(keys, object_key(link->index, &step->address.ip, prefix_length));
    }
}

/* What a step has added was not there before the change, so it is no loss. */
static void add_losses(const struct journal *journal, const struct inventory *found,
                       struct inventory *losses)
{
    struct inventory kept = { .links = found->links, found->link_count, .vrrp = found->vrrp };
    struct keys added = { 0 };

    for (size_t i = 0; found->count && i < journal->count; i++) {
        const struct step *step = &journal->steps[i];

        if (step->type == STEP_ADDRESS_ADDED || step->type == STEP_NEIGHBOUR_SET)
            add_keys(&added, step, found);
    }
    for (size_t i = 0; i < found->count; i++) {
        if (!keys_have(&added, found->objects[i].key))
            inventory_copy(&kept, found, &found->objects[i]);
    }
    inventory_merge(losses, &kept);
    kept.links = NULL;
    inventory_clear(&kept);
    keys_clear(&added);
}

void journal_subtract(const struct journal *journal, const struct inventory *before,
                      struct inventory *after, struct inventory *losses)
{
    struct inventory difference = { 0 };

    difference_find(journal->steps, journal->count, before, after, &difference);
    add_losses(journal, &difference, losses);
    inventory_clear(&difference);
}

static void find_losses(struct journal *journal, struct inventory *found)
{
    struct inventory *before = &journal->before;
    struct inventory after = { 0 };
    struct error error;

    if (!before->has_links)
        return;
    if ((before->has_objects ? inventory_take : inventory_take_links)(&after, journal->host->kernel,
                                                                      &error))
        journal_subtract(journal, before, &after, found);
    else
        notes_add(&journal->host->notes, NOTE_LOSS,
                  "addresses and routes that the change removed cannot be restored: %s",
                  error.message);
    inventory_clear(&after);
}

/* An address that a step removed is a loss too, so that the undo checks how it came back. */
static void take_losses(struct journal *journal, const struct inventory *found)
{
    struct inventory removed = { 0 };

    for (size_t i = journal->count; i-- > journal->closed;) {
        if (journal->steps[i].type == STEP_ADDRESS_REMOVED)
            inventory_add(&removed, (void *)journal->steps[i].saved.data);
    }
    add_losses(journal, found, &journal->losses);
    add_losses(journal, &removed, &journal->losses);
    journal->closed = journal->count;
    inventory_clear(&journal->before);
    inventory_clear(&removed);
}

void journal_close(struct journal *journal)
{
    struct inventory found = { 0 };
    struct buf bytes = { 0 };
    struct error error;

    find_losses(journal, &found);
    if (journal->recorder && journal->closed < journal->count) {
        inventory_write(&found, &bytes);
        if (!journal->recorder(journal->context, RECORD_LOSSES, &bytes, &error))
            log_warning("%s", error.message);
    }
    take_losses(journal, &found);
    inventory_clear(&found);
    buf_free(&bytes);
}

bool journal_replay(struct journal *journal, enum journal_record record, const char *data,
                    size_t length)
{
    struct inventory inventory = { 0 };
    struct step step;

    if (record == RECORD_STEP) {
        if (!step_read(&step, data, length))
            return false;
        *APPEND(journal->steps, journal->count) = step;
        return true;
    }
    if (!inventory_read(&inventory, data, length))
        return false;
    if (record == RECORD_INVENTORY) {
        inventory_clear(&journal->before);
        journal->before = inventory;
    } else {
        take_losses(journal, &inventory);
        inventory_clear(&inventory);
    }
    return true;
}

void journal_clear(struct journal *journal)
{
    while (journal->count)
        buf_free(&journal->steps[--journal->count].saved);
    free(journal->steps);
    journal->steps = NULL;
    journal->closed = 0;
    journal->deletes = false;
    inventory_clear(&journal->before);
    inventory_clear(&journal->losses);
    removal_clear(&journal->removal);
}

void journal_move(struct journal *journal, struct journal *to_end_of)
{
    journal_close(journal);
    add_losses(to_end_of, &journal->losses, &to_end_of->losses);
    for (size_t i = 0; i < journal->count; i++)
        *APPEND(to_end_of->steps, to_end_of->count) = journal->steps[i];
    to_end_of->closed = to_end_of->count;
    journal->count = 0;
    journal_clear(journal);
}
