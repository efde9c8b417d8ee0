#include "yang/running.h"

#include <string.h>

#include "util/alloc.h"
#include "yang/tree.h"

struct running *running_new(const struct schema *schema)
{
    struct running *running = xcalloc(1, sizeof *running);

    running->schema = schema;
    lyd_new_inner(NULL, schema->standard, "interfaces", 0, &running->interfaces);
    allocated(running->interfaces);
    return running;
}

void running_free(struct running *running)
{
    if (!running)
        return;
    lyd_free_all(running->interfaces);
    free(running);
}

static enum choice choice_of(bool yes)
{
    return yes ? CHOICE_YES : CHOICE_NO;
}

static void read_leaf(struct config_entry *entry, const struct lyd_node *leaf)
{
    const struct lyd_value *value = &((const struct lyd_node_term *)leaf)->value;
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

        for (const struct lyd_node *leaf = key->next; leaf; leaf = leaf->next)
            read_leaf(entry, leaf);
    }
    config_seal(config);
    return config;
}

void running_print(const struct running *running, struct buf *out)
{
    tree_print(running->interfaces, false, out);
}
