#include "reconcile/tell.h"

#include <net/if_arp.h>
#include <string.h>

#include "reconcile/difference.h"
#include "util/log.h"
#include "util/text.h"

#define REMARK_LENGTH 1000

void tell_steps(const struct journal *journal, const char *cause)
{
    struct buf line = { 0 };

    for (size_t i = 0; i < journal->count; i++) {
        const struct step *step = &journal->steps[i];

        buf_puts(&line, line.length ? ", " : "");
        step_describe(step, &line);
        if (i + 1 < journal->count && strcmp(step[1].before.name, step->before.name) == 0 &&
            line.length < REMARK_LENGTH)
            continue;
        notes_add(&journal->host->notes, NOTE_REMARK, "%s %s: %s", cause, step->before.name,
                  line.data);
        buf_truncate(&line, 0);
    }
    buf_free(&line);
}

void tell_links(const struct journal *journal, struct buf *out)
{
    const struct inventory *losses = &journal->losses;
    const char **names = NULL;
    struct buf line = { 0 };
    size_t count = 0;

    for (size_t i = 0; i < journal->count; i++)
        *APPEND(names, count) = journal->steps[i].before.name;
    for (size_t i = 0; i < losses->link_count; i++) {
        if (inventory_link_was_changed(&losses->links[i]))
            *APPEND(names, count) = losses->links[i].was.name;
    }
    sort_array(names, count, sizeof *names, text_compare_pointers);
    for (size_t i = 0; i < count; i++) {
        if (!i || strcmp(names[i - 1], names[i]) != 0)
            buf_printf(&line, "%s%s", i ? ", " : NOTES_CHANGED, names[i]);
    }
    if (count)
        log_info("%s", line.data);
    if (count && out)
        buf_printf(out, "%s\n", line.data);
    buf_free(&line);
    free(names);
}

/*
 * Why the object is of no use now, as words about its link; or NULL if it still is. What was on a
 * deleted link has been carried over or named already.
 */
static const char *why_cut_off(const struct inventory *losses,
                               const struct inventory_object *object)
{
    int32_t *links[OBJECT_MAX_LINKS];
    size_t count = object_links(inventory_message(losses, object), links);
    const char *why = NULL;

    if (object->changed || object->of_address)
        return NULL;
    if (count == 1 && !object->watched && !inventory_find_link(losses, *links[0]))
        return "had its source address on a changed link";
    while (count--) {
        const struct inventory_link *link = inventory_find_link(losses, *links[count]);

        if (!link || !link->became.index || !difference_has_fallen(link))
            return NULL;
        why = !link->became.admin_up  ? "is down"
              : !link->became.carrier ? "has lost its carrier"
                                      : "is now a port of another link";
    }
    return why;
}

static size_t note_cut_off(const struct journal *journal, bool default_routes)
{
    const struct inventory *losses = &journal->losses;
    enum note_kind kind = default_routes ? NOTE_LOSS : NOTE_REMARK;
    struct notes *notes = &journal->host->notes;
    size_t count = 0;

    for (size_t i = 0; i < losses->count; i++) {
        struct nlmsghdr *message = inventory_message(losses, &losses->objects[i]);
        const char *why = why_cut_off(losses, &losses->objects[i]);
        struct buf name = { 0 };

        if (!why || object_is_default_route(message) != default_routes)
            continue;
        count++;
        if (notes_skip(notes, kind))
            continue;
        object_describe(message, inventory_lookup, losses, &name);
        notes_add(notes, kind, "the change cut off %s, which %s", name.data, why);
        buf_free(&name);
    }
    return count;
}

void tell_cut_off(const struct journal *journal)
{
    for (size_t i = 0; i < journal->losses.link_count; i++) {
        const struct inventory_link *link = &journal->losses.links[i];

        if (link->was.hardware == ARPHRD_LOOPBACK && difference_has_fallen(link))
            notes_add(&journal->host->notes, NOTE_LOSS,
                      "the change cut off all traffic within this host, which goes over %s",
                      link->was.name);
    }
    if (note_cut_off(journal, true))
        note_cut_off(journal, false);
}
