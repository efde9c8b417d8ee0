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

void survey_clear(struct survey *survey)
{
    free(survey->links.items);
    free(survey->guests.items);
}

bool survey_take(struct survey *survey, struct kernel *kernel, struct error *error)
{
    if (survey->taken)
        return true;
    if (!kernel_list(kernel, &survey->links, error))
        return false;
    kernel_list_guests(kernel, &survey->guests);
    survey->taken = true;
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

bool owner_check_children(const struct survey *survey, const struct link_info *link,
                          struct error *error)
{
    for (size_t i = 0; i < survey->guests.count; i++) {
        const struct link_info *guest = &survey->guests.items[i].info;

        if (guest->parent == link->index)
            return refuse(link, guest, " in another network namespace", error);
    }
    for (size_t i = 0; i < survey->links.count; i++) {
        const struct link_info *child = &survey->links.items[i].info;

        if (child->parent != link->index)
            continue;
        if (!child->ours)
            return refuse(link, child, "", error);
        if (!owner_check_children(survey, child, error))
            return false;
    }
    return true;
}
