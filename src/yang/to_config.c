/* The running tree as plain C. */
#include <string.h>

#include "util/alloc.h"
#include "yang/running.h"
#include "yang/tree.h"

static enum choice choice_of(bool yes)
{
    return yes ? CHOICE_YES : CHOICE_NO;
}

static const struct lyd_value *value_of(const struct lyd_node *leaf)
{
    return &((const struct lyd_node_term *)leaf)->value;
}

/* A valid entry of either list has its key and one more leaf. */
static void read_address(struct ip_address *address, const struct lyd_node *entry)
{
    const struct lyd_node *subnet = lyd_child_no_keys(entry);
    struct ip netmask;

    ip_parse(tree_key(entry), &address->ip);
    address->by_netmask = strcmp(subnet->schema->name, "netmask") == 0;
    if (address->by_netmask)
        ip_parse(lyd_get_value(subnet), &netmask);
    address->prefix_length = address->by_netmask ? ip_prefix_of(&netmask) : value_of(subnet)->uint8;
}

static void read_neighbour(struct ip_neighbour *neighbour, const struct lyd_node *entry)
{
    ip_parse(tree_key(entry), &neighbour->ip);
    hwaddr_parse(lyd_get_value(lyd_child_no_keys(entry)), &neighbour->link_layer);
}

/* The container `autoconf` has one leaf, or is empty. */
static void read_sysctl(struct ip_config *ip, const struct lyd_node *node)
{
    const struct lyd_node *leaf = node->schema->nodetype == LYS_CONTAINER ? lyd_child(node) : node;
    const char *name = node->schema->name;

    for (enum ipv6_sysctl at = 0; leaf && at < IPV6_SYSCTLS; at++) {
        if (strncmp(ipv6_sysctl_names[at].node, name, strlen(name)) != 0)
            continue;
        ip->has_sysctl[at] = true;
        ip->sysctls[at] =
            at == IPV6_DAD_TRANSMITS ? value_of(leaf)->uint32 : value_of(leaf)->boolean != 0;
    }
}

static void read_family(struct config_entry *entry, enum family family,
                        const struct lyd_node *container)
{
    struct ip_config *ip = entry->ip = entry->ip ? entry->ip : xcalloc(1, sizeof *ip);

    ip->present[family] = true;
    for (const struct lyd_node *node = lyd_child(container); node; node = node->next) {
        const char *name = node->schema->name;

        if (strcmp(name, "address") == 0)
            read_address(APPEND(ip->addresses, ip->address_count), node);
        else if (strcmp(name, "neighbor") == 0)
            read_neighbour(APPEND(ip->neighbours, ip->neighbour_count), node);
        else if (strcmp(name, "mtu") == 0)
            ip->mtu[family] = family == IPV4 ? value_of(node)->uint16 : value_of(node)->uint32;
        else if (family == IPV6)
            read_sysctl(ip, node);
        else if (strcmp(name, "enabled") == 0)
            ip->ipv4_enabled = choice_of(value_of(node)->boolean);
        else if (strcmp(name, "forwarding") == 0)
            ip->forwarding = choice_of(value_of(node)->boolean);
    }
}

static void read_leaf(struct config_entry *entry, const struct lyd_node *leaf)
{
    const struct lyd_value *value = value_of(leaf);
    const char *name = leaf->schema->name;

    if (strcmp(name, "type") == 0)
        entry->type = xstrdup(lyd_get_value(leaf));
    else if (strcmp(name, "description") == 0)
        entry->description = xstrdup(lyd_get_value(leaf));
    else if (strcmp(name, "enabled") == 0)
        entry->enabled = choice_of(value->boolean);
    else if (strcmp(name, "link-up-down-trap-enable") == 0)
        entry->traps = choice_of(strcmp(value->enum_item->name, "enabled") == 0);
    else if (strcmp(name, "bandwidth") == 0)
        entry->bandwidth = value->uint64;
    else if (strcmp(name, "kind") == 0)
        entry->kind = kind_named(value->ident->name);
    else if (strcmp(name, "create") == 0)
        entry->create = choice_of(value->boolean);
    else if (strcmp(name, "parent") == 0)
        entry->parent = xstrdup(lyd_get_value(leaf));
    else if (strcmp(name, "vlan-id") == 0)
        entry->vlan_id = value->uint16;
    else if (strcmp(name, "bond-mode") == 0)
        entry->bond_mode = value->enum_item->value;
    else if (strcmp(name, "member") == 0 || strcmp(name, "port") == 0)
        *APPEND(entry->ports, entry->port_count) = xstrdup(lyd_get_value(leaf));
}

struct config *running_config(const struct running *running)
{
    struct config *config = config_new();

    for (const struct lyd_node *node = lyd_child(running->interfaces); node; node = node->next) {
        const struct lyd_node *key = lyd_child(node);
        struct config_entry *entry = config_add(config, lyd_get_value(key));

        for (const struct lyd_node *leaf = key->next; leaf; leaf = leaf->next) {
            if (leaf->schema->module == running->schema->ip)
                read_family(
                    entry, strcmp(leaf->schema->name, family_names[IPV4]) == 0 ? IPV4 : IPV6, leaf);
            else
                read_leaf(entry, leaf);
        }
    }
    config_sort(config);
    return config;
}
