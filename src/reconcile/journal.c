#include "reconcile/journal.h"

#include "util/alloc.h"
#include "util/log.h"

bool journal_is_allowed(const struct journal *journal, const char *name, struct error *error)
{
    if (!journal->read_only)
        return true;
    error_format(error, ERROR_ACCESS_DENIED,
                 "this would change the link, and ifyangd has the setting read-only");
    return error_about(error, name, NULL);
}

static void beat(const struct journal *journal)
{
    if (journal->heartbeat)
        journal->heartbeat();
}

/* `parts` and `only` say what to save with the step, as for kernel_save. */
static bool record(struct journal *journal, struct step step, unsigned parts, const struct ip *only,
                   struct error *error)
{
    if (!journal_is_allowed(journal, step.before.name, error))
        return false;
    beat(journal);
    kernel_save(journal->kernel, step.before.index, parts, only, &step.saved);
    *APPEND(journal->steps, journal->count) = step;
    return !journal->witness || journal->witness(journal->context, &step, error);
}

/* Records, from the top down, the links above that a change of this type passes on to. */
static bool record_above(struct journal *journal, int index, enum step_type type, int depth,
                         struct error *error)
{
    const struct link *link = rows_find(&journal->store->rows, index);

    if (!link || depth == MAX_LAYERS)
        return true;
    STACK_FOREACH(upper, stack_upper, &journal->store->stack, link) {
        struct link_report now;

        if (upper->info.parent != index ||
            !kernel_find_index(journal->kernel, upper->info.index, &now) ||
            (type == STEP_STEERED &&
             !(now.info.admin_up && (now.info.kind->flags & KIND_FOLLOWS_PARENT))))
            continue;
        if (!record_above(journal, now.info.index, type, depth + 1, error) ||
            !record(journal, (struct step){ type, .before = now.info },
                    type == STEP_STEERED ? SAVE_ALL : 0, NULL, error))
            return false;
    }
    return true;
}

bool journal_set_master(struct journal *journal, const struct link_info *link, int master, bool up,
                        struct error *error)
{
    if (link->master == master && link->admin_up == up)
        return true;
    return journal_is_allowed(journal, link->name, error) &&
           (!link->admin_up || record_above(journal, link->index, STEP_STEERED, 0, error)) &&
           record(journal, (struct step){ STEP_STEERED, .before = *link },
                  link->admin_up ? SAVE_ALL : 0, NULL, error) &&
           step_steer(journal->kernel, link->index, master, up, error);
}

bool journal_set_admin(struct journal *journal, int index, bool up, struct error *error)
{
    struct link_report now;

    /* The store may be an event behind, and must not make us move the link to an old master. */
    return kernel_require(journal->kernel, index, &now, error) &&
           journal_set_master(journal, &now.info, now.info.master, up, error);
}

bool journal_create(struct journal *journal, struct link_info *link, struct error *error)
{
    return journal_is_allowed(journal, link->name, error) &&
           kernel_create(journal->kernel, link, error) &&
           record(journal, (struct step){ STEP_CREATED, .before = *link }, 0, NULL, error);
}

bool journal_delete(struct journal *journal, const struct link_info *link, struct error *error)
{
    return record(journal, (struct step){ STEP_DELETED, .before = *link }, SAVE_ALL, NULL, error) &&
           kernel_delete(journal->kernel, link, error);
}

void journal_carry_over(struct journal *journal)
{
    for (size_t i = 0; i < journal->count; i++) {
        const struct step *step = &journal->steps[i];
        struct link_report now;

        if (step->type == STEP_DELETED && step->saved.length &&
            kernel_find(journal->kernel, step->before.name, &now) && now.info.ours)
            kernel_restore(journal->kernel, &step->saved, step->before.index, now.info.index);
    }
}

bool journal_set_mtu(struct journal *journal, const struct link_info *link, uint32_t mtu,
                     struct error *error)
{
    return journal_is_allowed(journal, link->name, error) &&
           record_above(journal, link->index, STEP_RESIZED, 0, error) &&
           record(journal, (struct step){ STEP_RESIZED, .before = *link }, 0, NULL, error) &&
           kernel_set_mtu(journal->kernel, link, mtu, error);
}

bool journal_set_forwarding(struct journal *journal, const struct link_info *link, bool on,
                            struct error *error)
{
    return record(journal, (struct step){ STEP_FORWARDING, *link, .forwarded = !on }, 0, NULL,
                  error) &&
           kernel_set_forwarding(journal->kernel, link, on, error);
}

bool journal_add_address(struct journal *journal, const struct link_info *link,
                         const struct ip_address *address, bool bears_routes, struct error *error)
{
    if (!record(journal, (struct step){ STEP_ADDRESS_ADDED, *link, .address = *address },
                bears_routes ? SAVE_ROUTES : 0, NULL, error))
        return false;
    if (kernel_add_address(journal->kernel, link, address, error))
        return true;
    journal->steps[journal->count - 1].type = STEP_LOST; /* it may be there as someone else's */
    return false;
}

bool journal_keep_address(struct journal *journal, const struct link_info *link,
                          const struct ip *ip, struct error *error)
{
    return record(journal, (struct step){ STEP_ADDRESS_KEPT, .before = *link }, SAVE_ADDRESSES, ip,
                  error) &&
           kernel_renew(journal->kernel, &journal->steps[journal->count - 1].saved, true,
                        link->name, error);
}

bool journal_remove_address(struct journal *journal, const struct link_info *link,
                            const struct ip_address *address, const struct ip_config *ours,
                            struct error *error)
{
    return record(journal, (struct step){ STEP_LOST, .before = *link }, SAVE_ADDRESSES,
                  &address->ip, error) &&
           kernel_remove_address(journal->kernel, link, address,
                                 (struct expendable){ .ours = ours }, error);
}

bool journal_set_neighbour(struct journal *journal, const struct link_info *link,
                           const struct ip_neighbour *neighbour, struct error *error)
{
    return record(journal, (struct step){ STEP_NEIGHBOUR_SET, *link, .address.ip = neighbour->ip },
                  SAVE_NEIGHBOURS, &neighbour->ip, error) &&
           kernel_set_neighbour(journal->kernel, link, neighbour, error);
}

bool journal_remove_neighbour(struct journal *journal, const struct link_info *link,
                              const struct ip *ip, struct error *error)
{
    return record(journal, (struct step){ STEP_LOST, .before = *link }, SAVE_NEIGHBOURS, ip,
                  error) &&
           kernel_remove_neighbour(journal->kernel, link, ip, error);
}

void journal_keep(struct journal *journal)
{
    while (journal->count)
        buf_free(&journal->steps[--journal->count].saved);
    free(journal->steps);
    journal->steps = NULL;
}

void journal_move(struct journal *journal, struct journal *to_end_of)
{
    for (size_t i = 0; i < journal->count; i++)
        *APPEND(to_end_of->steps, to_end_of->count) = journal->steps[i];
    journal->count = 0;
    journal_keep(journal);
}

bool journal_undo(struct journal *journal)
{
    struct survey survey = { 0 };
    bool ok = true;

    for (size_t i = journal->count; i--;) {
        struct error error;

        beat(journal);
        if (!step_undo(journal->kernel, &journal->steps[i], &survey, &error)) {
            log_error("while undoing a change of %s: %s", journal->steps[i].before.name,
                      error.message);
            ok = false;
        }
    }
    survey_clear(&survey);
    journal_keep(journal);
    return ok;
}
