#include "reconcile/reconcile.h"

#include <errno.h>
#include <stdlib.h>

#include "reconcile/addressing.h"

static void begin(struct pass *pass, struct journal *journal, const struct store *store,
                  const struct config *config, struct error *error)
{
    *pass = (struct pass){
        .journal = journal,
        .store = store,
        .before = store->config,
        .config = config,
        .error = error,
        .deletion.journal = journal,
    };
}

static void end(struct pass *pass)
{
    survey_clear(&pass->deletion.survey);
    free(pass->stage);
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
                        const struct link_info *link)
{
    if (journal_set_admin(pass->journal, link->index, entry->enabled == CHOICE_YES, pass->error))
        return true;
    return (pass->error->code == ENETDOWN && (link->kind->flags & KIND_FOLLOWS_PARENT)) ||
           pass_tolerate(pass, true);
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

/* Applies what is new of IP, and takes away what has left the configuration, likewise. */
static bool apply_ip(struct pass *pass, bool with_parent)
{
    struct config_diff diff = { .from = pass->before, .to = pass->config };

    while (config_pair_next(&diff)) {
        const struct ip_config *old = diff.before ? diff.before->ip : NULL;
        const struct ip_config *ip = diff.after ? diff.after->ip : NULL;
        bool is_new =
            diff.after && pass->stage && pass->stage[diff.after - pass->config->entries] == CREATED;
        const struct link_info *link;
        struct link_report room;

        if ((!old && !ip) || (!is_new && config_entry_equal(diff.before, diff.after)))
            continue;
        link = diff.after ? target(pass, diff.after, &room) : NULL;
        if (!link && old) {
            link = target(pass, diff.before, &room);
            ip = NULL;
        } else if (link && !is_new && !config_entry_fits(diff.before, link)) {
            old = NULL;
        }
        if (link && (link->parent != 0) == with_parent && (is_new || !ip_config_equal(old, ip)) &&
            !addressing_apply(pass, link, pass->reverting ? NULL : old, ip, is_new))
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
    bool ok = (!check_links || create_all(pass)) && apply_enabled(pass, false) &&
              apply_enabled(pass, true);

    if (ok)
        journal_carry_over(pass->journal);
    ok = ok && apply_ip(pass, false) && apply_ip(pass, true);
    end(pass);
    return ok;
}

bool reconcile_edit(struct journal *journal, const struct store *store, const struct config *config,
                    struct error *error)
{
    struct pass pass;

    begin(&pass, journal, store, config, error);
    pass.strict = true;
    return run(&pass, links_differ(&pass));
}

void reconcile_load(struct journal *journal, const struct store *store, const struct config *before,
                    const struct config *config, bool reverting)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, store, config, &error);
    pass.before = before;
    pass.reverting = reverting;
    /* A crash can leave a link whose entry never reached the disk. */
    run(&pass, links_differ(&pass) || has_links_of_ours(store));
}

bool reconcile_cares_about(const struct config *config, const char *name)
{
    const struct config_entry *entry = config_find(config, name);
    size_t count;

    return (entry &&
            (entry->enabled != CHOICE_UNSET || entry->ip || config_entry_creates(entry))) ||
           config_uses(config, name, &count);
}

static void follow(struct pass *pass, const struct sighting *sighting)
{
    const char *name = sighting->name;
    const struct config_entry *entry = config_find(pass->config, name);
    size_t count = 0;
    const struct config_use *use =
        sighting->only_up ? NULL : config_uses(pass->config, name, &count);
    const struct link_info *link;
    struct link_report room;

    if (!sighting->only_up)
        create_link(pass, entry);
    for (; count; count--, use++) {
        struct link_report master;

        if (!use->as_port)
            create_link(pass, use->user);
        else if (pass_find(pass, use->user->name, &master) && master.info.ours &&
                 !attach_port(pass, &master.info, name))
            pass_tolerate(pass, false);
    }
    link =
        entry && (entry->enabled != CHOICE_UNSET || entry->ip) ? target(pass, entry, &room) : NULL;
    if (link && entry->enabled != CHOICE_UNSET && !sighting->only_up)
        set_enabled(pass, entry, link);
    if (link && entry->ip)
        addressing_apply(pass, link, NULL, entry->ip, true);
}

bool reconcile_follow(struct journal *journal, const struct store *store,
                      const struct sighting *sightings, size_t count)
{
    struct error error;
    struct pass pass;

    begin(&pass, journal, store, store->config, &error);
    pass.swept = true;
    for (size_t i = 0; i < count; i++)
        follow(&pass, &sightings[i]);
    end(&pass);
    return !pass.troubled;
}
