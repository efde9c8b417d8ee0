#include "reconcile/delete.h"

#include <assert.h>
#include <stdlib.h>

#include "util/log.h"

void deletion_clear(struct deletion *deletion)
{
    free(deletion->links.items);
    free(deletion->guests.items);
}

static bool survey(struct deletion *deletion, struct error *error)
{
    struct kernel *kernel = deletion->journal->kernel;

    if (deletion->surveyed)
        return true;
    if (!kernel_list(kernel, &deletion->links, error))
        return false;
    kernel_list_guests(kernel, &deletion->guests);
    deletion->surveyed = true;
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

static bool check_children(const struct deletion *deletion, const struct link_info *link,
                           struct error *error)
{
    for (size_t i = 0; i < deletion->guests.count; i++) {
        const struct link_info *guest = &deletion->guests.items[i].info;

        if (guest->parent == link->index)
            return refuse(link, guest, " in another network namespace", error);
    }
    for (size_t i = 0; i < deletion->links.count; i++) {
        const struct link_info *child = &deletion->links.items[i].info;

        if (child->parent != link->index)
            continue;
        if (!child->ours)
            return refuse(link, child, "", error);
        if (!check_children(deletion, child, error))
            return false;
    }
    return true;
}

/* Children and ports get steps of their own, so that undoing brings them back too. */
static bool take_apart(struct deletion *deletion, int index, struct error *error)
{
    struct journal *journal = deletion->journal;
    struct link_report now;

    for (size_t i = 0; i < deletion->links.count; i++) {
        const struct link_info *other = &deletion->links.items[i].info;

        if (other->parent == index && !take_apart(deletion, other->index, error))
            return false;
        if (other->master == index && kernel_find_index(journal->kernel, other->index, &now) &&
            now.info.master == index &&
            !journal_set_master(journal, &now.info, 0, now.info.admin_up, error))
            return false;
    }
    return !kernel_find_index(journal->kernel, index, &now) || !now.info.ours ||
           journal_delete(journal, &now.info, error);
}

bool delete_link(struct deletion *deletion, const struct link_info *link, struct error *error)
{
    assert(link->ours);
    return survey(deletion, error) && check_children(deletion, link, error) &&
           take_apart(deletion, link->index, error);
}

bool delete_unwanted(struct deletion *deletion, const struct config *before,
                     const struct config *config, struct error *error)
{
    if (!survey(deletion, error))
        return false;
    for (size_t i = 0; i < deletion->links.count; i++) {
        const struct link_info *link = &deletion->links.items[i].info;

        if (!link->ours || config_entry_creates(config_find(config, link->name)) ||
            delete_link(deletion, link, error))
            continue;
        if (before && config_entry_creates(config_find(before, link->name)))
            return false;
        log_warning("%s", error->message);
    }
    return true;
}
