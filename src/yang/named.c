#include "yang/named.h"

#include "util/alloc.h"
#include "util/text.h"
#include "yang/tree.h"

/* A leaf that is removed, or only passed through, is opaque. */
static bool is_set(const struct lyd_node *node)
{
    return node->schema && !edit_op_removes(edit_mark(node)->op);
}

static bool is_named(const struct lyd_node *node, const char *name)
{
    return text_equal(node->schema->name, name);
}

static void flag(bool **flags, size_t count, size_t position)
{
    if (!*flags)
        *flags = xcalloc(count, sizeof **flags);
    (*flags)[position] = true;
}

static void take_item(const struct lyd_node *item, const struct ip_config *config,
                      struct config_named *named)
{
    const struct ip_address *address;
    const struct ip_neighbour *neighbour;
    struct ip ip;

    if (!ip_parse(tree_key(item), &ip))
        return;
    address = is_named(item, "address") ? ip_config_address(config, &ip) : NULL;
    neighbour = is_named(item, "neighbor") ? ip_config_neighbour(config, &ip) : NULL;
    if (address)
        flag(&named->addresses, config->address_count, (size_t)(address - config->addresses));
    if (neighbour)
        flag(&named->neighbours, config->neighbour_count, (size_t)(neighbour - config->neighbours));
}

static void take_family(const struct lyd_node *container, const struct ip_config *config,
                        struct config_named *named)
{
    for (const struct lyd_node *node = lyd_child(container); config && node; node = node->next) {
        if (!is_set(node))
            continue;
        named->mtu |= is_named(node, "mtu");
        named->forwarding |= is_named(node, "forwarding");
        if (node->schema->nodetype == LYS_LIST)
            take_item(node, config, named);
    }
    named->ip = named->mtu || named->forwarding || named->addresses || named->neighbours;
}

static void take_port(const struct lyd_node *node, const struct config_entry *entry,
                      struct config_named *named)
{
    const char *name = lyd_get_value(node);
    char **port =
        search_array(&name, entry->ports, entry->port_count, sizeof *port, text_compare_pointers);

    if (port)
        flag(&named->ports, entry->port_count, (size_t)(port - entry->ports));
}

static void take_entry(const struct edit *edit, const struct lyd_node *change,
                       const struct config_entry *entry, struct config_named *named)
{
    static const char *const of_link[] = { "create",    "kind",   "parent", "vlan-id",
                                           "bond-mode", "member", "port" };

    for (const struct lyd_node *node = lyd_child_no_keys(change); node; node = node->next) {
        if (!is_set(node))
            continue;
        if (node->schema->module == edit->schema->ip)
            take_family(node, entry->ip, named);
        if (node->schema->nodetype == LYS_LEAFLIST)
            take_port(node, entry, named);
        named->enabled |= is_named(node, "enabled");
        named->link |= config_entry_creates(entry) &&
                       text_index(node->schema->name, of_link, COUNT_OF(of_link)) >= 0;
    }
}

struct config_named *named_find(const struct edit *edits, size_t count, const struct config *config)
{
    struct config_named *named = xcalloc(config->count, sizeof *named);
    bool any = false;

    for (const struct edit *edit = edits; edit < edits + count; edit++) {
        for (const struct lyd_node *change = lyd_child(edit->root); change; change = change->next) {
            const struct config_entry *entry = config_find(config, tree_key(change));
            struct config_named *leaves = entry ? &named[entry - config->entries] : NULL;

            if (!leaves)
                continue;
            take_entry(edit, change, entry, leaves);
            any |= leaves->link || leaves->enabled || leaves->ip;
        }
    }
    if (any)
        return named;
    config_named_free(named, config);
    return NULL;
}
