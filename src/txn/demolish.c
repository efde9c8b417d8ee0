#include "txn/demolish.h"

#include <assert.h>
#include <stdlib.h>

#include "util/log.h"

void demolition_clear(struct demolition *demolition)
{
    free(demolition->links.items);
    free(demolition->guests.items);
}

static bool survey(struct demolition *demolition, struct error *error)
{
    struct kernel *kernel = demolition->journal->kernel;

    if (demolition->surveyed)
        return true;
    if (!kernel_list(kernel, &demolition->links, error))
        return false;
    kernel_list_guests(kernel, &demolition->guests);
    demolition->surveyed = true;
    return true;
}

static bool refuse(const struct link_info *link, const struct link_info *child, const char *where,
                   struct error *error)
{
    error_format(error, ERROR_IN_USE,
                 "deleting %s would also delete %s%s, which ifyangd did not create; remove that "
                 "first",
                 link->name, child->name, where);
    return error_about(error, link->name, NULL);
}

static bool check_children(const struct demolition *demolition, const struct link_info *link,
                           struct error *error)
{
    for (size_t i = 0; i < demolition->guests.count; i++) {
        const struct link_info *guest = &demolition->guests.items[i].info;

        if (guest->parent == link->index)
            return refuse(link, guest, " in another network namespace", error);
    }
    for (size_t i = 0; i < demolition->links.count; i++) {
        const struct link_info *child = &demolition->links.items[i].info;

        if (child->parent != link->index)
            continue;
        if (!child->ours)
            return refuse(link, child, "", error);
        if (!check_children(demolition, child, error))
            return false;
    }
    return true;
}

/* Children and ports get steps of their own, so that undoing brings them back too. */
static bool take_apart(struct demolition *demolition, int index, struct error *error)
{
    struct journal *journal = demolition->journal;
    struct link_report now;

    for (size_t i = 0; i < demolition->links.count; i++) {
        const struct link_info *other = &demolition->links.items[i].info;

        if (other->parent == index && !take_apart(demolition, other->index, error))
            return false;
        if (other->master == index && kernel_find_index(journal->kernel, other->index, &now) &&
            now.info.master == index &&
            !journal_set_master(journal, &now.info, 0, now.info.admin_up, error))
            return false;
    }
    return !kernel_find_index(journal->kernel, index, &now) || !now.info.ours ||
           journal_delete(journal, &now.info, error);
}

bool demolish(struct demolition *demolition, const struct link_info *link, struct error *error)
{
    assert(link->ours);
    return survey(demolition, error) && check_children(demolition, link, error) &&
           take_apart(demolition, link->index, error);
}

bool demolish_unwanted(struct demolition *demolition, const struct config *before,
                       const struct config *config, struct error *error)
{
    if (!survey(demolition, error))
        return false;
    for (size_t i = 0; i < demolition->links.count; i++) {
        const struct link_info *link = &demolition->links.items[i].info;

        if (!link->ours || config_entry_creates(config_find(config, link->name)) ||
            demolish(demolition, link, error))
            continue;
        if (before && config_entry_creates(config_find(before, link->name)))
            return false;
        log_warning("%s", error->message);
    }
    return true;
}
