#include "store/config.h"

#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

struct config *config_new(void)
{
    return xcalloc(1, sizeof(struct config));
}

struct config_entry *config_add(struct config *config, const char *name)
{
    struct config_entry *entry = APPEND(config->entries, config->count);

    entry->name = xstrdup(name);
    entry->bond_mode = -1;
    return entry;
}

static void add_use(struct config *config, const char *name, const struct config_entry *user,
                    bool as_port)
{
    *APPEND(config->uses, config->use_count) = (struct config_use){ name, user, as_port };
}

void config_sort(struct config *config)
{
    sort_array(config->entries, config->count, sizeof *config->entries, text_compare_pointers);
    for (size_t i = 0; i < config->count; i++) {
        struct config_entry *entry = &config->entries[i];

        sort_array(entry->ports, entry->port_count, sizeof *entry->ports, text_compare_pointers);
        ip_config_sort(entry->ip);
        if (!config_entry_creates(entry))
            continue;
        if (entry->parent)
            add_use(config, entry->parent, entry, false);
        for (size_t port = 0; port < entry->port_count; port++)
            add_use(config, entry->ports[port], entry, true);
    }
    sort_array(config->uses, config->use_count, sizeof *config->uses, text_compare_pointers);
}

void config_free(struct config *config)
{
    if (!config)
        return;
    for (size_t i = 0; i < config->count; i++) {
        struct config_entry *entry = &config->entries[i];

        for (size_t port = 0; port < entry->port_count; port++)
            free(entry->ports[port]);
        ip_config_free(entry->ip);
        free(entry->ports);
        free(entry->parent);
        free(entry->description);
        free(entry->type);
        free(entry->name);
    }
    free(config->entries);
    free(config->uses);
    free(config);
}

void config_named_free(struct config_named *named, const struct config *config)
{
    for (size_t i = 0; named && i < config->count; i++) {
        free(named[i].ports);
        free(named[i].addresses);
        free(named[i].neighbours);
    }
    free(named);
}

const struct config_entry *config_find(const struct config *config, const char *name)
{
    return search_array(&name, config->entries, config->count, sizeof *config->entries,
                        text_compare_pointers);
}

const struct config_use *config_uses(const struct config *config, const char *name, size_t *count)
{
    size_t first = lower_bound(&name, config->uses, config->use_count, sizeof *config->uses,
                               text_compare_pointers);
    size_t end = first;

    while (end < config->use_count && strcmp(config->uses[end].name, name) == 0)
        end++;
    *count = end - first;
    return *count ? &config->uses[first] : NULL;
}

const struct config_entry *config_master(const struct config *config, const char *name)
{
    size_t count;

    for (const struct config_use *use = config_uses(config, name, &count); count; count--, use++) {
        if (use->as_port)
            return use->user;
    }
    return NULL;
}

bool config_entry_changes_link(const struct config_entry *entry)
{
    return entry && (entry->enabled != CHOICE_UNSET || entry->ip || config_entry_creates(entry));
}

const struct config_entry *config_first_to_change_link(const struct config *config)
{
    for (size_t i = 0; i < config->count; i++) {
        if (config_entry_changes_link(&config->entries[i]))
            return &config->entries[i];
    }
    return NULL;
}

bool config_entry_creates(const struct config_entry *entry)
{
    return entry && entry->create == CHOICE_YES;
}

bool config_entry_has_port(const struct config_entry *entry, const char *name)
{
    return entry && search_array(&name, entry->ports, entry->port_count, sizeof *entry->ports,
                                 text_compare_pointers);
}

static bool same_creation(const struct config_entry *a, const struct config_entry *b)
{
    if (a->kind != b->kind || a->create != b->create || !text_equal(a->parent, b->parent) ||
        a->vlan_id != b->vlan_id || a->bond_mode != b->bond_mode || a->port_count != b->port_count)
        return false;
    for (size_t i = 0; i < a->port_count; i++) {
        if (strcmp(a->ports[i], b->ports[i]) != 0)
            return false;
    }
    return true;
}

bool config_entry_same_link(const struct config_entry *a, const struct config_entry *b)
{
    if (config_entry_creates(a) && config_entry_creates(b))
        return same_creation(a, b);
    return config_entry_creates(a) == config_entry_creates(b);
}

bool config_entry_equal(const struct config_entry *a, const struct config_entry *b)
{
    if (!a || !b)
        return a == b;
    return text_equal(a->type, b->type) && text_equal(a->description, b->description) &&
           a->enabled == b->enabled && a->traps == b->traps && a->bandwidth == b->bandwidth &&
           ip_config_equal(a->ip, b->ip) && same_creation(a, b);
}

const char *config_entry_label(const struct config_entry *entry, const char *leaf)
{
    static const char *const traps[] = { [CHOICE_YES] = "enabled", [CHOICE_NO] = "disabled" };

    if (!entry)
        return NULL;
    return strcmp(leaf, "description") == 0 ? entry->description : traps[entry->traps];
}

bool config_entry_fits(const struct config_entry *entry, const struct link_info *info)
{
    const struct kind *kind = entry ? kind_for_entry(info->kind, entry->type, entry->kind) : NULL;

    return kind && text_equal(entry->type, kind->type->identity) &&
           (!entry->kind || entry->kind == kind) && (!config_entry_creates(entry) || info->ours);
}

static const struct config_entry *entry_at(const struct config *config, size_t at)
{
    return at < config->count ? &config->entries[at] : NULL;
}

bool config_pair_next(struct config_diff *diff)
{
    const struct config_entry *before = entry_at(diff->from, diff->from_at);
    const struct config_entry *after = entry_at(diff->to, diff->to_at);
    int order;

    if (!before && !after)
        return false;
    order = !before ? 1 : !after ? -1 : strcmp(before->name, after->name);
    diff->name = order <= 0 ? before->name : after->name;
    diff->before = order <= 0 ? before : NULL;
    diff->after = order >= 0 ? after : NULL;
    diff->from_at += order <= 0;
    diff->to_at += order >= 0;
    return true;
}

bool config_diff_next(struct config_diff *diff)
{
    while (config_pair_next(diff)) {
        if (!config_entry_equal(diff->before, diff->after))
            return true;
    }
    return false;
}
