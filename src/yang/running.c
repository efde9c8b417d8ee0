#include "yang/running.h"

#include <string.h>

#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"
#include "yang/apply.h"

struct running *running_new(const struct schema *schema)
{
    struct running *running = xcalloc(1, sizeof *running);

    running->schema = schema;
    running->interfaces = tree_new_root(schema);
    return running;
}

void running_free(struct running *running)
{
    if (!running)
        return;
    lyd_free_all(running->interfaces);
    free(running);
}

/* A type that the edit does not give follows a kind that it does, or else the link. */
static bool fill_type(const struct edit *edit, const struct lyd_node *change,
                      struct lyd_node *entry, const struct rows *rows, struct error *error)
{
    const struct lysc_node *type_leaf = schema_child(edit->schema, "type");
    const struct lyd_node *kind = tree_child(entry, schema_child(edit->schema, "kind"), NULL);
    struct lyd_node *type = tree_child(entry, type_leaf, NULL);
    const struct lyd_node *given = edit_child(change, type_leaf);
    const struct link *link;

    if (given && edit_op_removes(edit_mark(given)->op)) {
        error_format(error, ERROR_MISSING_ELEMENT,
                     "an entry cannot be without its type; set another, or remove the whole entry");
        return edit_blame(given, error);
    }
    if (type && (given || !kind || !edit_child(change, kind->schema)))
        return true;
    link = rows_named(rows, tree_key(entry));
    if (!kind && !link) {
        error_format(
            error, ERROR_MISSING_ELEMENT,
            "`ifyangctl show` lists no interface of this name; to configure one before it "
            "exists, give its type too, such as ethernetCsmacd, or to create it, its kind");
        error_locate(error, tree_key(entry), "type");
        return error_at_line(error, edit_mark(change)->line);
    }
    lyd_free_tree(type);
    lyd_new_term(
        entry, NULL, "type",
        (kind ? kind_named(identity_name(lyd_get_value(kind))) : link->info.kind)->type->identity,
        0, NULL);
    return true;
}

static bool is_bare(const struct lyd_node *entry)
{
    return !lyd_child(entry)->next->next;
}

static bool complete_entries(const struct edit *edit, struct lyd_node *tree,
                             const struct rows *rows, struct error *error)
{
    size_t count = 0;

    for (const struct lyd_node *change = lyd_child(edit->root); change; change = change->next) {
        struct lyd_node *entry = tree_twin(tree, change);

        if (entry && !fill_type(edit, change, entry, rows, error))
            return false;
        if (entry && edit_mark(change)->prune && is_bare(entry))
            lyd_free_tree(entry);
    }
    for (const struct lyd_node *entry = lyd_child(tree); entry; entry = entry->next)
        count++;
    return count <= LIMIT_ENTRIES ||
           error_set(error, ERROR_TOO_BIG, "that would make %zu entries, and the limit is %d",
                     count, LIMIT_ENTRIES);
}

struct running *running_edited(const struct running *running, const struct edit *edit,
                               const struct rows *rows, struct error *error)
{
    struct running *result = xcalloc(1, sizeof *result);

    *result = (struct running){ running->schema, apply_edit(edit, running->interfaces, error) };
    if (result->interfaces && complete_entries(edit, result->interfaces, rows, error) &&
        apply_validate(edit, &result->interfaces, error))
        return result;
    running_free(result);
    return NULL;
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
