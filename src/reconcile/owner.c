#include "reconcile/owner.h"

#include <stdlib.h>

bool owner_check_name(const struct link_info *holder, struct error *error)
{
    return !holder || holder->ours ||
           error_invalid(error, holder->name, "name",
                         "the name is held by a %s link that ifyangd did not create",
                         holder->kind->name);
}

bool owner_check_port(const char *master, const char *port, const struct link_info *holder,
                      struct error *error)
{
    return !holder || holder->ours ||
           error_invalid(error, master, NULL,
                         "%s already belongs to %s, which ifyangd did not create", port,
                         holder->name);
}

void snapshot_clear(struct snapshot *snapshot)
{
    free(snapshot->links.items);
    free(snapshot->elsewhere.items);
}

bool snapshot_take(struct snapshot *snapshot, struct kernel *kernel, struct error *error)
{
    if (snapshot->taken)
        return true;
    if (!kernel_list(kernel, &snapshot->links, error))
        return false;
    kernel_list_uppers_elsewhere(kernel, &snapshot->elsewhere);
    snapshot->taken = true;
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

bool owner_check_children(const struct snapshot *snapshot, const struct link_info *link,
                          struct error *error)
{
    for (size_t i = 0; i < snapshot->elsewhere.count; i++) {
        const struct link_info *upper = &snapshot->elsewhere.items[i].info;

        if (upper->parent == link->index)
            return refuse(link, upper, " in another network namespace", error);
    }
    for (size_t i = 0; i < snapshot->links.count; i++) {
        const struct link_info *child = &snapshot->links.items[i].info;

        if (child->parent != link->index)
            continue;
        if (!child->ours)
            return refuse(link, child, "", error);
        if (!owner_check_children(snapshot, child, error))
            return false;
    }
    return true;
}
