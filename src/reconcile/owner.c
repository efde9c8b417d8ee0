#include "reconcile/owner.h"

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
