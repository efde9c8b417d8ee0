#include "reconcile/undo.h"

#include <string.h>

#include "kernel/options.h"
#include "reconcile/owner.h"
#include "reconcile/retry.h"

struct undoing {
    struct host *host;
    struct removal *removal;
    struct snapshot snapshot;
    struct error error;
};

static bool delete_created(struct undoing *undoing, const char *name)
{
    struct kernel *kernel = undoing->host->kernel;
    struct link_report link;

    return !kernel_find(kernel, name, &link) || !link.info.ours ||
           (snapshot_take(&undoing->snapshot, kernel, &undoing->error) &&
            owner_check_children(&undoing->snapshot, &link.info, &undoing->error) &&
            kernel_delete(kernel, &link.info, &undoing->error));
}

/* A link that someone has since given to another master stays with that. */
static bool reset_link(struct undoing *undoing, const struct step *step,
                       const struct link_info *link)
{
    struct host *host = undoing->host;
    const struct link_info *before = &step->before;
    bool moved = step->type == STEP_DELETED || before->master != step->master;
    int master =
        moved && (!link->master || link->master == step->master) ? before->master : link->master;
    bool ok = step_set_link(host->kernel, link->index, master, before->admin_up, &undoing->error);

    if (master != link->master)
        kernel_restore_port(host->kernel, link, &step->saved, &host->notes);
    return ok;
}

static bool remove_added(struct undoing *undoing, const struct step *step,
                         const struct link_info *link)
{
    struct kernel *kernel = undoing->host->kernel;
    const struct found_address *found;

    return removal_find(undoing->removal, kernel, link, &step->address, &found, &undoing->error) &&
           (!found ||
            (removal_check(undoing->removal, kernel, link, found, true, &undoing->error) &&
             removal_carry_out(undoing->removal, kernel, link, found, &undoing->error)));
}

static bool put_back_saved(struct undoing *undoing, const struct step *step, bool replaces)
{
    struct object_options options = { (uint32_t)((clock_now() - step->when) / SECOND),
                                      .replaces = replaces };
    struct nlmsghdr *message = (void *)step->saved.data;

    return !message || kernel_add_object(undoing->host->kernel, message, options, &undoing->error);
}

/* The address is among the losses too. That is where a failure is noted, and where it can wait. */
static void add_removed(struct undoing *undoing, const struct step *step,
                        const struct link_info *link)
{
    if (link->carrier || !managers_find(&undoing->host->managers, link).follows_carrier)
        put_back_saved(undoing, step, false);
}

static bool reverse(struct undoing *undoing, const struct step *step, const struct link_info *link)
{
    struct kernel *kernel = undoing->host->kernel;

    switch (step->type) {
    case STEP_DELETED:
    case STEP_LINK_SET:
        removal_clear(undoing->removal);
        return reset_link(undoing, step, link);
    case STEP_MTU_SET:
        return link->mtu != step->mtu ||
               kernel_set_mtu(kernel, link, step->before.mtu, &undoing->error);
    case STEP_FORWARDING_SET:
        return kernel_set_forwarding(kernel, link, !step->on, &undoing->error);
    case STEP_ADDRESS_ADDED:
        return remove_added(undoing, step, link);
    case STEP_ADDRESS_REMOVED:
        removal_forget_addresses(undoing->removal);
        add_removed(undoing, step, link);
        return true;
    case STEP_ADDRESS_KEPT:
        return put_back_saved(undoing, step, true);
    default:
        return step->saved.length
                   ? put_back_saved(undoing, step, true)
                   : kernel_remove_neighbour(kernel, link, &step->address.ip, &undoing->error);
    }
}

/* A link that someone else has deleted needs nothing undone. */
static bool undo_step(struct undoing *undoing, const struct step *step)
{
    struct host *host = undoing->host;
    struct link_report now;

    if (step->type == STEP_CREATED)
        return delete_created(undoing, step->before.name);
    if (!kernel_find_index(host->kernel, step->before.index, &now)) {
        now.info = step->before;
        if (step->type != STEP_DELETED)
            return true;
        if (!kernel_create(host->kernel, &now.info, &undoing->error))
            return false;
        kernel_restore_options(host->kernel, &now.info, &step->saved, &host->notes);
    }
    return now.info.kind != step->before.kind || /* the index has changed hands */
           reverse(undoing, step, &now.info);
}

static void undo_steps(struct journal *journal)
{
    struct undoing undoing = { journal->host, .removal = &journal->removal };

    removal_clear(undoing.removal);
    for (size_t i = journal->count; i--;) {
        struct buf words = { 0 };

        host_send_heartbeat(journal->host);
        if (undo_step(&undoing, &journal->steps[i]))
            continue;
        step_describe(&journal->steps[i], &words);
        notes_add(&journal->host->notes, NOTE_LOSS,
                  "some of the change stays in the kernel (%s: %s): %s",
                  journal->steps[i].before.name, words.data, undoing.error.message);
        buf_free(&words);
    }
    snapshot_clear(&undoing.snapshot);
}

static bool same_address(const struct link_info *a, const struct link_info *b)
{
    return memcmp(&a->address, &b->address, sizeof a->address) == 0;
}

/*
 * Sets back what the kernel passed on from another link, unless someone had changed it by the
 * `start` of the undo. Without that inventory, the link as it is now tells.
 */
static bool reset_side_effects(struct kernel *kernel, const struct inventory_link *link,
                               const struct inventory *start, struct error *error)
{
    const struct link_info *was = &link->was;
    const struct link_info *became = &link->became;
    struct link_report report;
    const struct link_info *now = &report.info;
    const struct link_info *found = start ? inventory_lookup(start, was->index) : now;

    if (!kernel_find_index(kernel, was->index, &report) || strcmp(now->name, was->name) != 0)
        return true;
    if (!found || !became->index)
        found = became;
    if (now->mtu != was->mtu && found->mtu == became->mtu &&
        !kernel_set_mtu(kernel, now, was->mtu, error))
        return false;
    if (!same_address(now, was) && same_address(found, became) &&
        !kernel_set_address(kernel, now, &was->address, error))
        return false;
    return now->admin_up == was->admin_up || found->admin_up != became->admin_up ||
           kernel_set_admin(kernel, now, was->admin_up, error);
}

/* A link may have to wait for the one below it, so failures get a round for each layer. */
static void reset_links(struct host *host, const struct inventory *losses,
                        const struct inventory *start)
{
    bool failed = true;

    for (int round = 1; failed && round <= MAX_LAYERS; round++) {
        failed = false;
        for (size_t i = 0; i < losses->link_count; i++) {
            const struct inventory_link *link = &losses->links[i];
            struct error error;

            if (reset_side_effects(host->kernel, link, start, &error))
                continue;
            failed = true;
            if (round == MAX_LAYERS)
                notes_add(&host->notes, NOTE_LOSS, "%s is not as it was: %s", link->was.name,
                          error.message);
        }
    }
}

/* The undo was meant to change the links that the change had changed. */
static void drop_known_links(struct inventory *taken, const struct inventory *losses)
{
    size_t kept = 0;

    for (size_t i = 0; i < taken->link_count; i++) {
        if (!inventory_find_link(losses, taken->links[i].was.index))
            taken->links[kept++] = taken->links[i];
    }
    taken->link_count = kept;
}

/*
 * The kernel removes some things up to a second after their link has lost its carrier. So all that
 * was watched counts as taken by the change, if its link has no carrier as the undo starts.
 */
static void settle_watched(struct inventory *losses, struct inventory *start)
{
    for (size_t i = 0; i < losses->count; i++) {
        struct inventory_object *object = &losses->objects[i];
        struct nlmsghdr *message = inventory_message(losses, object);
        int32_t *links[OBJECT_MAX_LINKS];
        size_t count = object_links(message, links);

        if (!object->watched || object_stage(message) == STAGE_IPV4_ADDRESS)
            continue;
        object->watched = count > 0; /* a group has no link of its own, and loses members */
        object->changed = !count && inventory_find(start, object->key);
        while (count--) {
            const struct link_info *link = inventory_lookup(start, *links[count]);

            object->watched &= link && link->carrier;
        }
    }
}

static bool take_now(struct host *host, struct inventory *now)
{
    struct error error;

    if (inventory_take(now, host->kernel, &error))
        return true;
    notes_add(&host->notes, NOTE_LOSS, "addresses and routes may be lost: %s", error.message);
    return false;
}

void undo_losses(struct host *host, const struct inventory *losses)
{
    struct inventory now = { 0 };

    reset_links(host, losses, NULL);
    if (losses->count && take_now(host, &now))
        retry_restore(host->retry, losses, &now, RESTORE_UNDO);
    inventory_clear(&now);
}

static void undo_closed(struct journal *journal)
{
    struct host *host = journal->host;
    struct inventory start = { 0 };
    struct inventory taken = { 0 };
    struct inventory now = { 0 };

    for (size_t i = 0; i < journal->losses.link_count; i++)
        keys_add(&host->undone, (uint64_t)journal->losses.links[i].was.index);
    take_now(host, &start);
    settle_watched(&journal->losses, &start);
    undo_steps(journal);
    reset_links(host, &journal->losses, &start);
    if (take_now(host, &now)) {
        journal_subtract(journal, &start, &now, &taken);
        drop_known_links(&taken, &journal->losses);
        reset_links(host, &taken, NULL);
        inventory_merge(&journal->losses, &taken);
        retry_restore(host->retry, &journal->losses, &now, RESTORE_UNDO);
    }
    inventory_clear(&start);
    inventory_clear(&taken);
    inventory_clear(&now);
}

void undo_journal(struct journal *journal)
{
    journal->recorder = NULL;
    journal_close(journal);
    if (journal->count)
        undo_closed(journal);
    journal_clear(journal);
}
