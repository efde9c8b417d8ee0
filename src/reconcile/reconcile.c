#include "reconcile/reconcile.h"

#include <errno.h>
#include <stdlib.h>

#include "reconcile/addressing.h"
#include "reconcile/rebuild.h"
#include "util/alloc.h"

static void begin(struct pass *pass, struct journal *journal, const struct config *config,
                  struct error *error)
{
    *pass = (struct pass){
        .journal = journal,
        .kernel = journal->host->kernel,
        .store = journal->host->store,
        .before = journal->host->store->config,
        .config = config,
        .error = error,
        .deletion.journal = journal,
    };
}

static void end(struct pass *pass)
{
    snapshot_clear(&pass->deletion.snapshot);
    ip_table_clear(&pass->neighbours);
    free(pass->stage);
    free(pass->skipped);
}

/* The link that the entry applies to, or NULL. The store lags behind what this pass has created. */
static const struct link_info *target(const struct pass *pass, const struct config_entry *entry,
                                      struct link_report *room)
{
    const struct link *row = rows_named(&pass->store->rows, entry->name);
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
           pass_tolerate(pass, asked_for);
}

static bool was_created(const struct pass *pass, size_t position)
{
    return pass->stage && pass->stage[position] == CREATED;
}

/* Applies each `enabled` of this value that is due, for the links with or those without a parent.
 */
static bool apply_enabled(struct pass *pass, enum choice value, bool with_parent)
{
    for (size_t i = 0; i < pass->config->count; i++) {
        const struct config_entry *entry = &pass->config->entries[i];
        bool named = pass->named && pass->named[i].enabled;
        const struct config_entry *before;
        const struct link_info *link;
        struct link_report room;
        bool is_new;

        if (entry->enabled != value || (pass->skipped && pass->skipped[i]))
            continue;
        before = was_created(pass, i) ? NULL : config_find(pass->before, entry->name);
        link = !named && config_entry_equal(before, entry) ? NULL : target(pass, entry, &room);
        if (!link || (link->parent != 0) != with_parent)
            continue;
        is_new = !before || before->enabled != value || !config_entry_fits(before, link);
        if ((is_new || named) && !set_enabled(pass, entry, link, is_new))
            return false;
    }
    return true;
}

/* After an undo, a daemon that manages the link goes first, and the link's coming up brings ours.
 */
static bool is_left_to_manager(const struct pass *pass, const struct link_info *link)
{
    return pass->reverting &&
           reconcile_manager(pass->journal->host, pass->config, link).follows_carrier;
}

static bool apply_ip_of(struct pass *pass, const struct config_diff *diff, bool with_parent)
{
    size_t position = diff->after ? (size_t)(diff->after - pass->config->entries) : 0;
    struct addressing what = { .before = diff->before ? diff->before->ip : NULL,
                               .config = diff->after ? diff->after->ip : NULL };
    const struct link_info *link;
    struct link_report room;

    if ((!what.before && !what.config) || (diff->after && pass->skipped && pass->skipped[position]))
        return true;
    if (diff->after && pass->named && pass->named[position].ip)
        what.named = &pass->named[position];
    if (diff->after && was_created(pass, position))
        what.parts = PART_ALL;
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
           is_left_to_manager(pass, link) || addressing_apply(pass, link, what);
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

static bool has_links_of_ours(const struct store *store)
{
    ROWS_FOREACH(link, &store->rows) {
        if (link->info.ours)
            return true;
    }
    return false;
}

static bool create_named(struct pass *pass)
{
    pass->swept = true;
    for (size_t i = 0; pass->named && i < pass->config->count; i++) {
        if (pass->named[i].link && !create_link(pass, &pass->config->entries[i]))
            return false;
    }
    return true;
}

/*
 * Parents come first, since a VLAN follows its parent up and down. A rebuilt link gets its routes
 * once all that is to be up is up, and before a link that is taken down loses its own.
 */
static bool run(struct pass *pass, bool check_links)
{
    bool ok = (check_links ? create_all(pass) : create_named(pass)) &&
              apply_enabled(pass, CHOICE_YES, false) && apply_enabled(pass, CHOICE_YES, true);

    if (ok)
        rebuild_carry_over(pass->journal, pass->config);
    ok = ok && apply_enabled(pass, CHOICE_NO, false) && apply_enabled(pass, CHOICE_NO, true) &&
         apply_ip(pass, false) && apply_ip(pass, true);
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
    return run(&pass, links_differ(&pass));
}

/* A crash can leave a link whose entry never reached the disk. */
static void run_leniently(struct pass *pass)
{
    run(pass, links_differ(pass) || has_links_of_ours(pass->store));
}

void reconcile_reload(struct journal *journal, const struct config *config)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, config, &error);
    run_leniently(&pass);
}

void reconcile_revert(struct journal *journal, const struct config *config)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, config, &error);
    pass.reverting = true;
    run_leniently(&pass);
}

static bool changes_its_link(const struct config_entry *entry)
{
    return entry && (entry->enabled != CHOICE_UNSET || entry->ip);
}

void reconcile_start(struct journal *journal, const struct config *config, postpone_fn *postpone,
                     void *context)
{
    static const struct config empty;
    struct error error;
    struct pass pass;

    begin(&pass, journal, config, &error);
    pass.before = &empty;
    pass.skipped = xcalloc(config->count, sizeof *pass.skipped);
    for (size_t i = 0; i < config->count; i++) {
        const struct config_entry *entry = &config->entries[i];
        const struct link *link = rows_named(&pass.store->rows, entry->name);
        size_t uses;

        if (!link || !changes_its_link(entry) || config_entry_creates(entry))
            continue;
        pass.skipped[i] = (!postpone && !config_uses(config, entry->name, &uses)) ||
                          reconcile_manager(journal->host, config, &link->info).state;
        if (pass.skipped[i] && postpone)
            postpone(context, entry->name, PART_ALL & ~PART_LINKS);
    }
    run_leniently(&pass);
}

bool reconcile_cares_about(const struct config *config, const char *name)
{
    const struct config_entry *entry = config_find(config, name);
    size_t count;

    return changes_its_link(entry) || config_entry_creates(entry) ||
           config_uses(config, name, &count);
}

struct manager reconcile_manager(struct host *host, const struct config *config,
                                 const struct link_info *link)
{
    bool is_ours = link->ours;
    size_t count;

    for (const struct config_use *use = config_uses(config, link->name, &count); count;
         count--, use++)
        is_ours |= use->as_port;
    return is_ours ? (struct manager){ .state = MANAGER_NONE }
                   : managers_find(&host->managers, link);
}

static void follow_links(struct pass *pass, const char *name)
{
    size_t count;

    create_link(pass, config_find(pass->config, name));
    for (const struct config_use *use = config_uses(pass->config, name, &count); count;
         count--, use++) {
        struct link_report master;

        if (!use->as_port)
            create_link(pass, use->user);
        else if (pass_find(pass, use->user->name, &master) && master.info.ours &&
                 !attach_port(pass, &master.info, name))
            pass_tolerate(pass, false);
    }
}

/* The kernel brings a link's VLANs up with it, also those that are to stay down. */
static void disable_children(struct pass *pass, const char *name)
{
    size_t count;

    for (const struct config_use *use = config_uses(pass->config, name, &count); count;
         count--, use++) {
        struct link_report room;
        const struct link_info *child = !use->as_port && use->user->enabled == CHOICE_NO
                                            ? target(pass, use->user, &room)
                                            : NULL;

        if (child && (child->kind->flags & KIND_FOLLOWS_PARENT))
            set_enabled(pass, use->user, child, false);
    }
}

static void follow_entry(struct pass *pass, const struct due_entry *due_entry, bool with_parent)
{
    const struct config_entry *entry = config_find(pass->config, due_entry->name);
    struct link_report room;
    const struct link_info *link = changes_its_link(entry) ? target(pass, entry, &room) : NULL;

    if (!link || (link->parent != 0) != with_parent)
        return;
    if (entry->enabled != CHOICE_UNSET && (due_entry->parts & PART_ENABLED)) {
        set_enabled(pass, entry, link, false);
        disable_children(pass, entry->name);
    }
    if (entry->ip && (due_entry->parts & (PART_SETTINGS | PART_ADDRESSES)))
        addressing_apply(pass, link,
                         (struct addressing){ entry->ip, entry->ip, .parts = due_entry->parts });
}

bool reconcile_follow(struct journal *journal, const struct due_entry *due_entries, size_t count)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, journal->host->store->config, &error);
    pass.swept = true;
    for (size_t i = 0; i < count; i++) {
        if (due_entries[i].parts & PART_LINKS)
            follow_links(&pass, due_entries[i].name);
    }
    rebuild_carry_over(journal, pass.config);
    for (int with_parent = 0; with_parent < 2; with_parent++) {
        for (size_t i = 0; i < count; i++)
            follow_entry(&pass, &due_entries[i], with_parent);
    }
    end(&pass);
    return !pass.has_failed;
}
