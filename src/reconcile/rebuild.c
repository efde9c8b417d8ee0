#include "reconcile/rebuild.h"

#include <errno.h>

#include "kernel/options.h"
#include "reconcile/retry.h"

/* The link that had this index before the change, or the one that was made in its place. */
static bool find_now(const struct journal *journal, int index, struct link_report *link)
{
    const struct link_info *was = inventory_lookup(&journal->before, index);
    struct kernel *kernel = journal->host->kernel;

    return kernel_find_index(kernel, index, link) ||
           (was && was->ours && kernel_find(kernel, was->name, link) && link->info.ours);
}

static void note_failure(struct journal *journal, const struct error *error)
{
    notes_add(&journal->host->notes, NOTE_LOSS, "a link is not as it was before its rebuild: %s",
              error->message);
}

static void note_release(struct journal *journal, const struct link_info *port)
{
    const struct link_info *master = inventory_lookup(&journal->before, port->master);

    if (master &&
        !config_entry_has_port(config_find(journal->host->store->config, master->name), port->name))
        notes_add(&journal->host->notes, NOTE_LOSS,
                  "the port %s was released as %s was deleted, and was not in the configuration",
                  port->name, master->name);
}

/* `step` took the link from its master, or deleted it there. */
static void rejoin(struct journal *journal, const struct step *step)
{
    struct host *host = journal->host;
    struct link_report port;
    struct link_report master;
    struct error error;

    if (!step->before.master || !find_now(journal, step->before.index, &port))
        return;
    if (!find_now(journal, step->before.master, &master))
        note_release(journal, &step->before);
    else if (!port.info.master && !journal_set_master(journal, &port.info, master.info.index,
                                                      port.info.admin_up, &error))
        note_failure(journal, &error);
    else if (!port.info.master || port.info.master == master.info.index)
        kernel_restore_port(host->kernel, &port.info, &step->saved, &host->notes);
}

static void carry_over_state(struct journal *journal, const struct link_info *was,
                             const struct config *config)
{
    const struct config_entry *entry = config_find(config, was->name);
    struct link_report now;
    struct error error;

    if (!entry || !find_now(journal, was->index, &now))
        return;
    if (now.info.mtu != was->mtu && !ip_config_mtu(entry->ip) &&
        !journal_set_mtu(journal, &now.info, was->mtu, &error))
        note_failure(journal, &error);
    /* A VLAN on a parent that is down comes up with that. */
    if (was->admin_up && entry->enabled == CHOICE_UNSET &&
        !journal_set_admin(journal, now.info.index, true, &error) && error.code != ENETDOWN)
        note_failure(journal, &error);
}

static void carry_over_objects(struct journal *journal)
{
    struct host *host = journal->host;
    struct inventory losses = { 0 };
    struct inventory now = { 0 };
    struct error error;

    if (inventory_take(&now, host->kernel, &error)) {
        journal_subtract(journal, &journal->before, &now, &losses);
        retry_restore(host->retry, &losses, &now, RESTORE_REBUILD);
    } else {
        note_failure(journal, &error);
    }
    removal_clear(&journal->removal);
    inventory_clear(&losses);
    inventory_clear(&now);
}

/* Links were deleted from the top down, so going backwards takes each parent before its children.
 */
void rebuild_carry_over(struct journal *journal, const struct config *config)
{
    if (!journal->deletes)
        return;
    for (size_t i = journal->count; i--;) {
        struct step step = journal->steps[i]; /* a copy, since the steps grow */

        if (step.type == STEP_DELETED)
            carry_over_state(journal, &step.before, config);
        if (step.type == STEP_DELETED || step.displaced)
            rejoin(journal, &step);
    }
    carry_over_objects(journal);
}
