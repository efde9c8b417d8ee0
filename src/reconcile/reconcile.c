#include "reconcile/reconcile.h"

#include <errno.h>
#include <stdlib.h>

#include "reconcile/addressing.h"
#include "reconcile/rebuild.h"
#include "util/log.h"

static void begin(struct pass *pass, struct journal *journal, const struct config *config,
                  struct error *error)
{
    *pass = (struct pass){
        .journal = journal,
        .kernel = journal->host->kernel,
        .store = journal->host->store,
        .before = journal->host->store->config,
        .config = config,
        .parts = xcalloc(config->count, sizeof *pass->parts),
        .visited = xcalloc(config->count, sizeof *pass->visited),
        .error = error,
        .deletion.journal = journal,
    };
}

static void end(struct pass *pass)
{
    snapshot_clear(&pass->deletion.snapshot);
    ip_table_clear(&pass->neighbours);
    keys_clear(&pass->failed);
    free(pass->visited);
    free(pass->parts);
}

/* The link that the entry applies to, or NULL. The store lags behind what this pass has created. */
static const struct link_info *target(const struct pass *pass, const struct config_entry *entry,
                                      struct link_report *room)
{
    const struct link *row = store_link_named(pass->store, entry->name);
    const struct link_info *link = row ? &row->info : NULL;

    if (config_entry_creates(entry) || (link && link->ours))
        link = pass_find(pass, entry->name, room) ? &room->info : NULL;
    return link && config_entry_fits(entry, link) ? link : NULL;
}

static bool set_enabled(struct pass *pass, const struct config_entry *entry,
                        const struct link_info *link, bool asked_for)
{
    if (journal_set_admin(pass->journal, link->index, entry->enabled == CHOICE_YES, pass->error))
        return true;
    return (pass->error->code == ENETDOWN && (link->kind->flags & KIND_FOLLOWS_PARENT)) ||
           pass_tolerate(pass, entry->name, PART_ENABLED, asked_for);
}

static void make_due(struct pass *pass, const struct config_entry *entry, unsigned parts)
{
    size_t count;

    pass->parts[entry - pass->config->entries] |= parts;
    if (!(parts & PART_ENABLED) || entry->enabled != CHOICE_YES)
        return;
    /* The kernel brings a link's VLANs up with it, also those that are to stay down. */
    for (const struct config_use *use = config_uses(pass->config, entry->name, &count); count;
         count--, use++) {
        if (!use->as_port && use->user->enabled == CHOICE_NO &&
            (use->user->kind->flags & KIND_FOLLOWS_PARENT))
            make_due(pass, use->user, PART_ENABLED);
    }
}

/* Applies each `enabled` of this value that is due, for the links with or those without a parent.
 */
static bool apply_enabled(struct pass *pass, enum choice value, bool with_parent)
{
    for (size_t i = 0; i < pass->config->count; i++) {
        const struct config_entry *entry = &pass->config->entries[i];
        bool named = (pass->named && pass->named[i].enabled) || (pass->parts[i] & PART_ENABLED);
        const struct config_entry *before;
        const struct link_info *link;
        struct link_report room;
        bool is_new;

        if (entry->enabled != value || (!named && pass->before == pass->config))
            continue;
        before = pass->parts[i] & PART_CREATED ? NULL : config_find(pass->before, entry->name);
        link = !named && config_entry_equal(before, entry) ? NULL : target(pass, entry, &room);
        if (!link || (link->parent != 0) != with_parent)
            continue;
        is_new = !before || before->enabled != value || !config_entry_fits(before, link);
        if (!is_new && !named)
            continue;
        if (!link->admin_up)
            make_due(pass, entry, PART_ENABLED);
        if (!set_enabled(pass, entry, link, is_new))
            return false;
    }
    return true;
}

static bool apply_ip_of(struct pass *pass, const struct config_diff *diff, bool with_parent)
{
    size_t position = diff->after ? (size_t)(diff->after - pass->config->entries) : 0;
    struct addressing what = { .before = diff->before ? diff->before->ip : NULL,
                               .config = diff->after ? diff->after->ip : NULL };
    const struct link_info *link;
    struct link_report room;

    if (!what.before && !what.config)
        return true;
    if (diff->after && pass->named && pass->named[position].ip)
        what.named = &pass->named[position];
    if (diff->after && (pass->parts[position] & PART_IP))
        what.parts = pass->parts[position];
    if (!what.named && !what.parts && config_entry_equal(diff->before, diff->after))
        return true;
    link = diff->after ? target(pass, diff->after, &room) : NULL;
    if (!link && what.before) {
        link = target(pass, diff->before, &room);
        what = (struct addressing){ .before = what.before };
    } else if (link && !what.parts && !config_entry_fits(diff->before, link)) {
        what.before = NULL;
    }
    return !link || (link->parent != 0) != with_parent ||
           (!what.named && !what.parts && ip_config_equal(what.before, what.config)) ||
           addressing_apply(pass, link, what);
}

/* Applies what is due of IP, and takes away what has left the configuration, likewise. */
static bool apply_ip(struct pass *pass, bool with_parent)
{
    struct config_diff diff = { .from = pass->before, .to = pass->config };

    while (config_pair_next(&diff)) {
        if (!apply_ip_of(pass, &diff, with_parent))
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

static bool create_named(struct pass *pass)
{
    for (size_t i = 0; pass->named && i < pass->config->count; i++) {
        if (pass->named[i].link && !create_link(pass, &pass->config->entries[i]))
            return false;
    }
    return true;
}

/* What was on top of a link that was rebuilt must be made again too. */
static bool create_uppers(struct pass *pass)
{
    return !pass->journal->deletes || create_all(pass);
}

/*
 * Parents come first, since a VLAN follows its parent up and down. A rebuilt link gets its routes
 * once all that is to be up is up, and before a link that is taken down loses its own.
 */
static bool apply_entries(struct pass *pass)
{
    if (!apply_enabled(pass, CHOICE_YES, false) || !apply_enabled(pass, CHOICE_YES, true))
        return false;
    rebuild_carry_over(pass->journal, pass->config);
    if (!apply_enabled(pass, CHOICE_NO, false) || !apply_enabled(pass, CHOICE_NO, true))
        return false;
    return apply_ip(pass, false) && apply_ip(pass, true);
}

static bool run(struct pass *pass)
{
    bool ok = links_differ(pass) ? create_all(pass) : create_named(pass) && create_uppers(pass);

    ok = ok && apply_entries(pass) && (pass->strict || !pass->failed.count);
    end(pass);
    return ok;
}

bool reconcile_edit(struct journal *journal, const struct config *config,
                    const struct config_named *named, struct error *error)
{
    struct pass pass;

    begin(&pass, journal, config, error);
    pass.strict = true;
    pass.named = named;
    return run(&pass);
}

bool reconcile_reload(struct journal *journal, const struct config *config)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, config, &error);
    return run(&pass);
}

void reconcile_sweep(struct journal *journal)
{
    const struct config *config = journal->host->store->config;
    struct deletion deletion = { .journal = journal };
    struct error error;

    if (!delete_unwanted(&deletion, NULL, config, &error))
        log_warning("%s", error.message);
    for (size_t i = 0; !journal->read_only && i < deletion.snapshot.links.count; i++) {
        const struct link_report *link = &deletion.snapshot.links.items[i];

        if (link->unfinished && config_entry_creates(config_find(config, link->info.name)) &&
            !kernel_finish(journal->host->kernel, &link->info, &error))
            log_warning("%s", error.message);
    }
    rebuild_carry_over(journal, config);
    snapshot_clear(&deletion.snapshot);
}

void reconcile_follow(struct journal *journal, struct due_entry *due_entries, size_t count,
                      bool on_trial)
{
    const struct config *config = journal->host->store->config;
    struct due_entry *last = due_entries + count;
    struct error error;
    struct pass pass;

    begin(&pass, journal, config, &error);
    for (const struct due_entry *due = due_entries; due < last; due++) {
        const struct config_entry *entry = config_find(config, due->name);

        if (entry && due->on_trial == on_trial)
            make_due(&pass, entry, due->parts);
    }
    for (size_t i = 0; i < config->count; i++) {
        if (pass.parts[i] & PART_LINK)
            create_link(&pass, &config->entries[i]);
    }
    create_uppers(&pass);
    for (const struct due_entry *due = due_entries; due < last; due++) {
        if (due->on_trial == on_trial && (due->parts & PART_MASTER))
            join_master(&pass, due->name);
    }
    apply_entries(&pass);
    for (struct due_entry *due = due_entries; due < last; due++) {
        for (unsigned part = 1; part & PART_ALL; part <<= 1)
            due->failed |= keys_have(&pass.failed, pass_key(due->name, part)) ? part : 0;
    }
    end(&pass);
}
