#include "reconcile/create.h"

#include <errno.h>
#include <stdio.h>

#include "reconcile/owner.h"
#include "util/alloc.h"
#include "util/log.h"

bool pass_tolerate(struct pass *pass, bool asked_for)
{
    if (pass->strict && asked_for)
        return false;
    log_warning("%s%s%s", pass->error->entry, pass->error->entry[0] ? ": " : "",
                pass->error->message);
    pass->has_failed = true;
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
    return delete_unwanted(&pass->deletion, pass->strict ? pass->before : NULL, pass->config,
                           pass->error) ||
           pass_tolerate(pass, true);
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

        if (config_entry_creates(entry) && pass->stage[i] == UNTOUCHED &&
            pass_find(pass, entry->name, &old) && old.info.ours &&
            !is_made_as(&old.info, entry, parent_index(pass, entry)) &&
            !delete_link(&pass->deletion, &old.info, pass->error))
            return false;
    }
    return true;
}

bool attach_port(struct pass *pass, const struct link_info *master, const char *name)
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
            !pass_tolerate(pass, true))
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
    pass->stage[entry - pass->config->entries] = CREATED;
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
        if (is_made_as(&found.info, entry, parent)) {
            *link = found.info;
            return !found.unfinished ||
                   (journal_is_allowed(pass->journal, entry->name, pass->error) &&
                    kernel_finish(pass->kernel, link, pass->error));
        }
        pass->has_failed = true; /* should the new one not match either, the next try waits */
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

    if (!config_entry_creates(entry))
        return true;
    if (!pass->stage)
        pass->stage = xcalloc(pass->config->count, sizeof *pass->stage);
    if (pass->stage[entry - pass->config->entries] != UNTOUCHED)
        return true;
    pass->stage[entry - pass->config->entries] = ENSURED;

    if (entry->parent && !create_link(pass, config_find(pass->config, entry->parent)))
        return false;
    for (size_t i = 0; i < entry->port_count; i++) {
        if (!create_link(pass, config_find(pass->config, entry->ports[i])))
            return false;
    }
    changed = !config_entry_same_link(config_find(pass->before, entry->name), entry);
    if (!ensure_link(pass, entry, &link))
        return pass_tolerate(pass, changed);
    for (size_t i = 0; link.index && i < entry->port_count; i++) {
        if (!attach_port(pass, &link, entry->ports[i]) && !pass_tolerate(pass, changed))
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
