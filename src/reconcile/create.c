#include "reconcile/create.h"

#include <errno.h>
#include <stdio.h>

#include "reconcile/owner.h"
#include "util/hash.h"
#include "util/log.h"

uint64_t pass_key(const char *name, unsigned part)
{
    return hash_bytes(hash_text(name), &part, sizeof part);
}

bool pass_tolerate(struct pass *pass, const char *name, unsigned part, bool asked_for)
{
    if (pass->strict && asked_for)
        return false;
    log_warning("%s%s%s", pass->error->entry, pass->error->entry[0] ? ": " : "",
                pass->error->message);
    keys_add(&pass->failed, pass_key(name, part));
    return true;
}

bool pass_find(const struct pass *pass, const char *name, struct link_report *link)
{
    return kernel_find(pass->kernel, name, link) &&
           (!link->info.ours || config_entry_creates(config_find(pass->config, name)));
}

static bool sweep(struct pass *pass)
{
    if (pass->swept)
        return true;
    pass->swept = true;
    return delete_unwanted(&pass->deletion, pass->before, pass->config, pass->error) ||
           pass_tolerate(pass, "", PART_LINK, true);
}

/* Without one, the kernel's default: balance-rr. */
static uint8_t bond_mode_of(const struct config_entry *entry)
{
    return entry->bond_mode < 0 ? 0 : (uint8_t)entry->bond_mode;
}

static bool is_made_as(const struct link_info *link, const struct config_entry *entry, int parent)
{
    return link->kind == entry->kind && link->vlan_id == entry->vlan_id &&
           link->bond_mode == bond_mode_of(entry) &&
           (!entry->parent || (parent && link->parent == parent));
}

static int parent_index(const struct pass *pass, const struct config_entry *entry)
{
    struct link_report parent;

    return entry->parent && pass_find(pass, entry->parent, &parent) ? parent.info.index : 0;
}

static size_t position_of(const struct pass *pass, const struct config_entry *entry)
{
    return (size_t)(entry - pass->config->entries);
}

static bool has_changed(const struct pass *pass, const struct config_entry *entry)
{
    return !config_entry_same_link(config_find(pass->before, entry->name), entry);
}

/* A link that nobody has asked for is never rebuilt, however it has drifted. */
static bool is_to_be_rebuilt(const struct pass *pass, const struct config_entry *entry,
                             const struct link_info *link)
{
    size_t position = position_of(pass, entry);
    bool is_asked_for = has_changed(pass, entry) || (pass->parts[position] & PART_LINK) ||
                        (pass->named && pass->named[position].link);

    return is_asked_for && !is_made_as(link, entry, parent_index(pass, entry));
}

/*
 * Deleting is the hardest step to undo, so it waits unless an old link of ours is in the way of the
 * step that just failed. Returns whether that step is worth another try.
 */
static bool clear_the_way(struct pass *pass)
{
    if (pass->swept || (pass->error->code != EEXIST && pass->error->code != EBUSY) || !sweep(pass))
        return false;
    for (size_t i = 0; i < pass->config->count; i++) {
        const struct config_entry *entry = &pass->config->entries[i];
        struct link_report old;

        if (config_entry_creates(entry) && !pass->visited[i] &&
            pass_find(pass, entry->name, &old) && old.info.ours &&
            is_to_be_rebuilt(pass, entry, &old.info) &&
            !delete_link(&pass->deletion, &old.info, pass->error))
            return false;
    }
    return true;
}

static bool attach_port(struct pass *pass, const struct link_info *master, const char *name)
{
    const struct config_entry *entry = config_find(pass->config, name);
    struct link_report port;
    struct link_report holder;
    bool up;

    if (!pass_find(pass, name, &port) || port.info.master == master->index)
        return true;
    if (kernel_find_index(pass->kernel, port.info.master, &holder) &&
        !owner_check_port(master->name, name, &holder.info, pass->error))
        return false;
    /* Joining a bond brings a link up, as it does with `ip`, unless it is configured down. */
    up = port.info.admin_up ||
         ((master->kind->flags & KIND_PORTS_JOIN_DOWN) && !(entry && entry->enabled == CHOICE_NO));
    if (journal_set_master(pass->journal, &port.info, master->index, up, pass->error) ||
        (clear_the_way(pass) &&
         journal_set_master(pass->journal, &port.info, master->index, up, pass->error)))
        return true;
    if (pass->error->tag == ERROR_OPERATION_FAILED)
        pass->error->tag = ERROR_INVALID_VALUE;
    return error_about(pass->error, master->name, NULL);
}

void join_master(struct pass *pass, const char *name)
{
    const struct config_entry *entry = config_master(pass->config, name);
    struct link_report master;

    if (entry && pass_find(pass, entry->name, &master) && master.info.ours &&
        !attach_port(pass, &master.info, name))
        pass_tolerate(pass, name, PART_MASTER, false);
}

/* One that someone has taken out stays out. The store still shows the links as they were. */
static bool is_port_due(const struct pass *pass, const struct config_entry *entry, size_t port)
{
    size_t position = position_of(pass, entry);
    const struct link *master = store_link_named(pass->store, entry->name);
    const struct link *link = store_link_named(pass->store, entry->ports[port]);
    const bool *named = pass->named ? pass->named[position].ports : NULL;

    return !master || !link || link->info.master == master->info.index || (named && named[port]) ||
           !config_entry_has_port(config_find(pass->before, entry->name), entry->ports[port]);
}

/* Only ports that we listed: other software may add its own to our bridge. */
static bool release_unlisted(struct pass *pass)
{
    for (size_t i = 0; i < pass->before->use_count; i++) {
        const struct config_use *use = &pass->before->uses[i];
        const struct config_entry *user = config_find(pass->config, use->user->name);
        struct link_report master;
        struct link_report port;

        if (!use->as_port || (config_entry_creates(user) && config_entry_has_port(user, use->name)))
            continue;
        if (kernel_find(pass->kernel, use->user->name, &master) && master.info.ours &&
            pass_find(pass, use->name, &port) && port.info.master == master.info.index &&
            !journal_set_master(pass->journal, &port.info, 0, port.info.admin_up, pass->error) &&
            !pass_tolerate(pass, use->name, PART_MASTER, true))
            return false;
    }
    return true;
}

static bool create(struct pass *pass, const struct config_entry *entry, int parent,
                   struct link_info *link)
{
    *link = (struct link_info){
        .kind = entry->kind,
        .parent = parent,
        .vlan_id = entry->vlan_id,
        .bond_mode = bond_mode_of(entry),
    };
    snprintf(link->name, sizeof link->name, "%s", entry->name);

    if (!journal_create(pass->journal, link, pass->error) &&
        !(clear_the_way(pass) && journal_create(pass->journal, link, pass->error)))
        return false;
    pass->parts[position_of(pass, entry)] |= PART_OWN | PART_CREATED;
    return true;
}

/* A link that waits for its parent must at least be one that could be made. */
static bool check_waiting(struct pass *pass, const struct config_entry *entry)
{
    if (!pass->strict)
        return true;
    return (journal_is_allowed(pass->journal, entry->name, pass->error) &&
            kernel_probe(pass->kernel, entry->kind, pass->error)) ||
           error_about(pass->error, entry->name, NULL);
}

/* Leaves link->index 0 if the link waits for its parent. */
static bool ensure_link(struct pass *pass, const struct config_entry *entry, struct link_info *link)
{
    struct link_report found;
    int parent = parent_index(pass, entry);

    if ((entry->kind->flags & KIND_NEVER_NESTED) &&
        kernel_find_index(pass->kernel, parent, &found) &&
        (found.info.kind->flags & KIND_NEVER_NESTED))
        return error_invalid(pass->error, entry->name, NULL,
                             "a %s cannot sit on %s, which is of the same kind", entry->kind->name,
                             entry->parent);
    if (kernel_find(pass->kernel, entry->name, &found)) {
        if (!owner_check_name(&found.info, pass->error))
            return false;
        if (!is_to_be_rebuilt(pass, entry, &found.info)) {
            *link = found.info;
            return true;
        }
        if (!delete_link(&pass->deletion, &found.info, pass->error))
            return false;
    }
    return entry->parent && !parent ? check_waiting(pass, entry)
                                    : create(pass, entry, parent, link);
}

bool create_link(struct pass *pass, const struct config_entry *entry)
{
    struct link_info link = { 0 };
    bool changed;

    if (!config_entry_creates(entry) || pass->visited[position_of(pass, entry)])
        return true;
    pass->visited[position_of(pass, entry)] = true;

    if (entry->parent && !create_link(pass, config_find(pass->config, entry->parent)))
        return false;
    for (size_t i = 0; i < entry->port_count; i++) {
        if (!create_link(pass, config_find(pass->config, entry->ports[i])))
            return false;
    }
    changed = has_changed(pass, entry);
    if (!ensure_link(pass, entry, &link))
        return pass_tolerate(pass, entry->name, PART_LINK, changed);
    for (size_t i = 0; link.index && i < entry->port_count; i++) {
        if (is_port_due(pass, entry, i) && !attach_port(pass, &link, entry->ports[i]) &&
            !pass_tolerate(pass, entry->ports[i], PART_MASTER, changed))
            return false;
    }
    return true;
}

bool create_all(struct pass *pass)
{
    if (!release_unlisted(pass))
        return false;
    for (size_t i = 0; i < pass->config->count; i++) {
        if (!create_link(pass, &pass->config->entries[i]))
            return false;
    }
    return sweep(pass);
}
