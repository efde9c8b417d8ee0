#include "reconcile/delete.h"

#include <assert.h>

#include "util/log.h"

/* Children and ports get steps of their own, so that undoing brings them back too. */
static bool take_apart(struct deletion *deletion, int index, struct error *error)
{
    struct journal *journal = deletion->journal;
    struct link_report now;

    for (size_t i = 0; i < deletion->snapshot.links.count; i++) {
        const struct link_info *other = &deletion->snapshot.links.items[i].info;

        if (other->parent == index && !take_apart(deletion, other->index, error))
            return false;
        if (other->master == index &&
            kernel_find_index(journal->host->kernel, other->index, &now) &&
            now.info.master == index && !journal_displace(journal, &now.info, error))
            return false;
    }
    return !kernel_find_index(journal->host->kernel, index, &now) || !now.info.ours ||
           journal_delete(journal, &now.info, error);
}

bool delete_link(struct deletion *deletion, const struct link_info *link, struct error *error)
{
    assert(link->ours);
    return snapshot_take(&deletion->snapshot, deletion->journal->host->kernel, error) &&
           owner_check_children(&deletion->snapshot, link, error) &&
           take_apart(deletion, link->index, error);
}

bool delete_unwanted(struct deletion *deletion, const struct config *before,
                     const struct config *config, struct error *error)
{
    if (!snapshot_take(&deletion->snapshot, deletion->journal->host->kernel, error))
        return false;
    for (size_t i = 0; i < deletion->snapshot.links.count; i++) {
        const struct link_info *link = &deletion->snapshot.links.items[i].info;

        if (!link->ours || config_entry_creates(config_find(config, link->name)) ||
            (before && !config_entry_creates(config_find(before, link->name))) ||
            delete_link(deletion, link, error))
            continue;
        if (before)
            return false;
        log_warning("%s", error->message);
    }
    return true;
}
