#include "txn/provision.h"

#include <errno.h>
#include <stdio.h>

#include "txn/demolish.h"
#include "util/alloc.h"
#include "util/log.h"

enum progress { UNTOUCHED, ENSURED, CREATED };

struct pass {
    struct journal *journal;
    const struct store *store;
    const struct config *before, *config;
    bool strict; /* an edit, which can be refused */
    struct error *error;

    struct demolition demolition;
    bool swept;           /* the links that are no longer wanted have been deleted */
    enum progress *stage; /* for each entry; NULL until one is ensured */
    bool troubled;
};

static void begin(struct pass *pass, struct journal *journal, const struct store *store,
                  const struct config *config, struct error *error)
{
    *pass = (struct pass){
        .journal = journal,
        .store = store,
        .before = store->config,
        .config = config,
        .error = error,
        .demolition.journal = journal,
    };
}

static void end(struct pass *pass)
{
    demolition_clear(&pass->demolition);
    free(pass->stage);
}

/* Returns whether the pass goes on after the error that was just set. */
static bool tolerate(struct pass *pass, bool asked_for)
{
    if (pass->strict && asked_for)
        return false;
    log_warning("%s%s%s", pass->error->entry, pass->error->entry[0] ? ": " : "",
                pass->error->message);
    pass->troubled = true;
    return true;
}

/* A link of ours that is about to be deleted counts as absent. */
static bool find(const struct pass *pass, const char *name, struct link_report *link)
{
    return kernel_find(pass->journal->kernel, name, link) &&
           (!link->info.ours || config_entry_creates(config_find(pass->config, name)));
}

static bool sweep(struct pass *pass)
{
    if (pass->swept)
        return true;
    pass->swept = true;
    return demolish_unwanted(&pass->demolition, pass->strict ? pass->before : NULL, pass->config,
                             pass->error) ||
           tolerate(pass, true);
}

static bool attach(struct pass *pass, const struct link_info *master, const char *name)
{
    const struct config_entry *entry = config_find(pass->config, name);
    struct link_report port;
    struct link_report holder;
    bool up;

    if (!find(pass, name, &port) || port.info.master == master->index)
        return true;
    if (kernel_find_index(pass->journal->kernel, port.info.master, &holder) && !holder.info.ours) {
        error_format(pass->error, ERROR_INVALID_VALUE,
                     "%s already belongs to %s, which ifyangd did not create", name,
                     holder.info.name);
        return error_about(pass->error, master->name, NULL);
    }
    /* Joining a bond brings a link up, as it does with `ip`, unless it is configured down. */
    up = port.info.admin_up ||
         (kind_is(master->kind, "bond") && !(entry && entry->enabled == CHOICE_NO));
    return journal_set_master(pass->journal, &port.info, master->index, up, pass->error);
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
        if (kernel_find(pass->journal->kernel, use->user->name, &master) && master.info.ours &&
            find(pass, use->name, &port) && port.info.master == master.info.index &&
            !journal_set_master(pass->journal, &port.info, 0, port.info.admin_up, pass->error) &&
            !tolerate(pass, true))
            return false;
    }
    return true;
}

static bool is_made_as(const struct link_info *link, const struct config_entry *entry, int parent)
{
    return link->kind == entry->kind && link->vlan_id == entry->vlan_id &&
           (!entry->parent || (parent && link->parent == parent)) &&
           (entry->bond_mode < 0 || link->bond_mode == entry->bond_mode);
}

static bool create(struct pass *pass, const struct config_entry *entry, int parent,
                   struct link_info *link)
{
    *link = (struct link_info){
        .kind = entry->kind,
        .parent = parent,
        .vlan_id = entry->vlan_id,
        .bond_mode = entry->bond_mode < 0 ? 0 : (uint8_t)entry->bond_mode,
    };
    snprintf(link->name, sizeof link->name, "%s", entry->name);

    /* Deleting is the hardest step to undo, so it waits unless an old link is in the way. */
    if (!journal_create(pass->journal, link, pass->error) &&
        (pass->swept || (pass->error->code != EEXIST && pass->error->code != EBUSY) ||
         !sweep(pass) || !journal_create(pass->journal, link, pass->error)))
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
            kernel_probe(pass->journal->kernel, entry->kind, pass->error)) ||
           error_about(pass->error, entry->name, NULL);
}

/* Leaves link->index 0 if the link waits for its parent. */
static bool realise(struct pass *pass, const struct config_entry *entry, struct link_info *link)
{
    struct link_report found;
    int parent = entry->parent && find(pass, entry->parent, &found) ? found.info.index : 0;

    if (kernel_find(pass->journal->kernel, entry->name, &found)) {
        if (!found.info.ours) {
            error_format(pass->error, ERROR_INVALID_VALUE,
                         "the name is held by a link that ifyangd did not create");
            return error_about(pass->error, entry->name, "name");
        }
        if (is_made_as(&found.info, entry, parent)) {
            *link = found.info;
            return !found.unfinished ||
                   (journal_is_allowed(pass->journal, entry->name, pass->error) &&
                    kernel_finish(pass->journal->kernel, link, pass->error));
        }
        if (!demolish(&pass->demolition, &found.info, pass->error))
            return false;
    }
    return entry->parent && !parent ? check_waiting(pass, entry)
                                    : create(pass, entry, parent, link);
}

/* Makes one entry's link, after those that it sits on. The rules have ruled out cycles. */
static bool ensure(struct pass *pass, const struct config_entry *entry)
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

    if (entry->parent && !ensure(pass, config_find(pass->config, entry->parent)))
        return false;
    for (size_t i = 0; i < entry->port_count; i++) {
        if (!ensure(pass, config_find(pass->config, entry->ports[i])))
            return false;
    }
    changed = !config_entry_same_link(config_find(pass->before, entry->name), entry);
    if (!realise(pass, entry, &link))
        return tolerate(pass, changed);
    for (size_t i = 0; link.index && i < entry->port_count; i++) {
        if (!attach(pass, &link, entry->ports[i]) && !tolerate(pass, changed))
            return false;
    }
    return true;
}

static bool ensure_all(struct pass *pass)
{
    if (!release_unlisted(pass))
        return false;
    for (size_t i = 0; i < pass->config->count; i++) {
        if (!ensure(pass, &pass->config->entries[i]))
            return false;
    }
    return sweep(pass);
}

/* The link that the entry applies to, or NULL. The store lags behind what this pass has created. */
static const struct link_info *target(const struct pass *pass, const struct config_entry *entry,
                                      struct link_report *room)
{
    const struct link *row = rows_named(&pass->store->rows, entry->name);
    const struct link_info *link = row ? &row->info : NULL;

    if (config_entry_creates(entry) || (link && link->ours))
        link = find(pass, entry->name, room) ? &room->info : NULL;
    return link && config_entry_fits(entry, link) ? link : NULL;
}

static bool set_enabled(struct pass *pass, const struct config_entry *entry,
                        const struct link_info *link)
{
    if (journal_set_admin(pass->journal, link, entry->enabled == CHOICE_YES, pass->error))
        return true;
    /* A VLAN cannot be up before its parent, and the kernel brings it up together with that. */
    return (pass->error->code == ENETDOWN && kind_is(link->kind, "vlan")) || tolerate(pass, true);
}

/* Applies each `enabled` that is new to its link, for the links with or those without a parent. */
static bool apply_enabled(struct pass *pass, bool with_parent)
{
    for (size_t i = 0; i < pass->config->count; i++) {
        const struct config_entry *entry = &pass->config->entries[i];
        const struct config_entry *before = NULL;
        const struct link_info *link;
        struct link_report room;

        if (entry->enabled == CHOICE_UNSET)
            continue;
        if (!pass->stage || pass->stage[i] != CREATED)
            before = config_find(pass->before, entry->name);
        link = config_entry_equal(before, entry) ? NULL : target(pass, entry, &room);
        if (link && (link->parent != 0) == with_parent &&
            !(before && before->enabled == entry->enabled && config_entry_fits(before, link)) &&
            !set_enabled(pass, entry, link))
            return false;
    }
    return true;
}

static bool links_differ(const struct pass *pass)
{
    struct config_diff diff = { .from = pass->before, .to = pass->config };

    while (config_diff_next(&diff)) {
        if (!config_entry_same_link(diff.before, diff.after))
            return true;
    }
    return false;
}

static bool has_links_of_ours(const struct store *store)
{
    ROWS_FOREACH(link, &store->rows) {
        if (link->info.ours)
            return true;
    }
    return false;
}

/* Parents come first, since a VLAN follows its parent up and down. */
static bool run(struct pass *pass, bool check_links)
{
    bool ok = (!check_links || ensure_all(pass)) && apply_enabled(pass, false) &&
              apply_enabled(pass, true);

    end(pass);
    return ok;
}

bool provision_edit(struct journal *journal, const struct store *store, const struct config *config,
                    struct error *error)
{
    struct pass pass;

    begin(&pass, journal, store, config, error);
    pass.strict = true;
    return run(&pass, links_differ(&pass));
}

void provision_load(struct journal *journal, const struct store *store, const struct config *config)
{
    struct error error;
    struct pass pass;

    /* A crash can leave a link whose entry never reached the disk. */
    begin(&pass, journal, store, config, &error);
    run(&pass, links_differ(&pass) || has_links_of_ours(store));
}

bool provision_cares_about(const struct config *config, const char *name)
{
    const struct config_entry *entry = config_find(config, name);
    size_t count;

    return (entry && (entry->enabled != CHOICE_UNSET || config_entry_creates(entry))) ||
           config_uses(config, name, &count);
}

static void follow(struct pass *pass, const char *name)
{
    const struct config_entry *entry = config_find(pass->config, name);
    size_t count;
    const struct config_use *use = config_uses(pass->config, name, &count);
    const struct link_info *link;
    struct link_report room;

    ensure(pass, entry);
    for (; count; count--, use++) {
        struct link_report master;

        if (!use->as_port)
            ensure(pass, use->user);
        else if (find(pass, use->user->name, &master) && master.info.ours &&
                 !attach(pass, &master.info, name))
            tolerate(pass, false);
    }
    link = entry && entry->enabled != CHOICE_UNSET ? target(pass, entry, &room) : NULL;
    if (link)
        set_enabled(pass, entry, link);
}

bool provision_follow(struct journal *journal, const struct store *store, char (*names)[NAME_SIZE],
                      size_t count)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, store, store->config, &error);
    pass.swept = true;
    for (size_t i = 0; i < count; i++)
        follow(&pass, names[i]);
    end(&pass);
    return !pass.troubled;
}
