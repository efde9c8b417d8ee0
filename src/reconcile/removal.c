#include "reconcile/removal.h"

#include "util/alloc.h"

void removal_forget_addresses(struct removal *removal)
{
    ip_table_clear(&removal->table);
    free(removal->removed);
    *removal = (struct removal){ .dependents = removal->dependents };
}

void removal_clear(struct removal *removal)
{
    dependents_clear(&removal->dependents);
    removal_forget_addresses(removal);
}

static bool read_link(struct removal *removal, struct kernel *kernel, int index,
                      struct error *error)
{
    if (removal->index == index)
        return true;
    removal_forget_addresses(removal);
    if (!kernel_read_addresses(kernel, index, &removal->table, error))
        return false;
    removal->index = index;
    removal->removed = xcalloc(removal->table.address_count, sizeof *removal->removed);
    for (size_t i = 0; i < removal->table.address_count; i++)
        removal->ipv4_count += removal->table.addresses[i].address.ip.family == IPV4;
    return true;
}

/* One of this IP that is still there: with this prefix length, or unless `same`, with another. */
static const struct found_address *search(const struct removal *removal,
                                          const struct ip_address *address, bool same)
{
    size_t count;
    const struct found_address *at =
        ip_table_addresses(&removal->table, removal->index, &address->ip, &count);

    for (; count; count--, at++) {
        if (!removal->removed[at - removal->table.addresses] &&
            (at->address.prefix_length == address->prefix_length) == same)
            return at;
    }
    return NULL;
}

bool removal_find(struct removal *removal, struct kernel *kernel, const struct link_info *link,
                  const struct ip_address *address, const struct found_address **found,
                  struct error *error)
{
    *found = NULL;
    if (kind_is(link->kind, "loopback") && ip_is_loopbacks_own(address))
        return true;
    if (!read_link(removal, kernel, link->index, error))
        return false;
    if (removal->table.settings) /* or the link has just gone */
        *found = search(removal, address, true);
    return true;
}

bool removal_is_last(const struct removal *removal, const struct found_address *found)
{
    return found->address.ip.family == IPV4 && removal->ipv4_count == 1;
}

bool removal_refuse(const struct link_info *link, const struct found_address *found,
                    const char *kind, const char *name, struct error *error)
{
    char text[IP_TEXT_SIZE];

    error_format(error, ERROR_IN_USE,
                 "removing %s would take the %s %s with it, which is not in the configuration; "
                 "change or remove that first",
                 ip_format(&found->address.ip, text), kind, name);
    return error_about(error, link->name, NULL);
}

static bool is_on_another_link(struct kernel *kernel, const struct found_address *found)
{
    struct ip_table all = { 0 };
    struct error ignored;
    bool elsewhere = false;

    kernel_read_addresses(kernel, 0, &all, &ignored);
    for (size_t i = 0; i < all.address_count; i++)
        elsewhere |= all.addresses[i].index != found->index &&
                     ip_compare(&all.addresses[i].address, &found->address) == 0;
    ip_table_clear(&all);
    return elsewhere;
}

static bool needs_subnet(const void *address, const struct route_hop *hop)
{
    return !hop->onlink && ip_subnet_holds(address, &hop->gateway);
}

bool removal_check(struct removal *removal, struct kernel *kernel, const struct link_info *link,
                   const struct found_address *found, bool undoing, struct error *error)
{
    const char *route = NULL;

    if (!search(removal, &found->address, false))
        route = dependent_with_source(&removal->dependents, kernel, &found->address.ip);
    if (route && undoing && is_on_another_link(kernel, found))
        route = NULL;
    if (!route && removal_is_last(removal, found))
        route = dependent_on_link(&removal->dependents, kernel, link->index, IPV4,
                                  undoing ? needs_subnet : NULL, &found->address);
    return !route || removal_refuse(link, found, "route", route, error);
}

bool removal_carry_out(struct removal *removal, struct kernel *kernel, const struct link_info *link,
                       const struct found_address *found, struct error *error)
{
    bool ipv4 = found->address.ip.family == IPV4;
    bool may_have_secondaries =
        ipv4 && removal->ipv4_count > 1 && (!found->secondary || removal->promoted);

    if (!kernel_remove_address(kernel, link, found,
                               may_have_secondaries && !removal->table.settings->promotes, error))
        return false;
    removal->removed[found - removal->table.addresses] = true;
    removal->ipv4_count -= ipv4;
    removal->promoted |= may_have_secondaries;
    return true;
}
