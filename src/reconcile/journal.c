#include "reconcile/journal.h"

#include "util/alloc.h"
#include "util/log.h"

enum step_type { CHANGED, CREATED, DELETED };

struct journal_step {
    enum step_type type;
    struct link_info before;
    struct buf addresses;
};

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

static struct journal_step *record(struct journal *journal, enum step_type type,
                                   const struct link_info *link)
{
    struct journal_step *step = APPEND(journal->steps, journal->count);

    beat(journal);
    step->type = type;
    step->before = *link;
    /* Merely taking a link down costs it its IPv6 addresses. */
    if (type == DELETED || (type == CHANGED && link->admin_up))
        kernel_save_addresses(journal->kernel, link->index, &step->addresses);
    return step;
}

static bool find(struct kernel *kernel, int index, struct link_report *link, struct error *error)
{
    return kernel_find_index(kernel, index, link) ||
           error_set(error, ERROR_OPERATION_FAILED, "the link with index %d has gone", index);
}

static bool steer(struct kernel *kernel, int index, int master, bool up, struct error *error)
{
    struct link_report link;
    struct link_report upper;

    if (!find(kernel, index, &link, error))
        return false;
    if (link.info.master != master) {
        if (kernel_find_index(kernel, master, &upper) &&
            (upper.info.kind->flags & KIND_CYCLES_PORTS) &&
            !kernel_set_admin(kernel, &link.info, false, error))
            return false;
        if (!kernel_set_master(kernel, &link.info, master, error))
            return false;
    } else if (link.info.admin_up == up) {
        return true;
    }
    return kernel_set_admin(kernel, &link.info, up, error);
}

bool journal_set_master(struct journal *journal, const struct link_info *link, int master, bool up,
                        struct error *error)
{
    if (link->master == master && link->admin_up == up)
        return true;
    if (!journal_is_allowed(journal, link->name, error))
        return false;
    record(journal, CHANGED, link);
    return steer(journal->kernel, link->index, master, up, error);
}

bool journal_set_admin(struct journal *journal, int index, bool up, struct error *error)
{
    struct link_report now;

    /* The store may be an event behind, and must not make us move the link to an old master. */
    return find(journal->kernel, index, &now, error) &&
           journal_set_master(journal, &now.info, now.info.master, up, error);
}

bool journal_create(struct journal *journal, struct link_info *link, struct error *error)
{
    if (!journal_is_allowed(journal, link->name, error) ||
        !kernel_create(journal->kernel, link, error))
        return false;
    record(journal, CREATED, link);
    return true;
}

bool journal_delete(struct journal *journal, const struct link_info *link, struct error *error)
{
    struct journal_step *step;

    if (!journal_is_allowed(journal, link->name, error))
        return false;
    step = record(journal, DELETED, link);
    if (kernel_delete(journal->kernel, link, error))
        return true;
    step->type = CHANGED;
    return false;
}

static bool undo_step(struct kernel *kernel, const struct journal_step *step, struct error *error)
{
    struct link_report now = { .info = step->before };

    if (step->type == CREATED)
        return kernel_delete(kernel, &step->before, error);
    if (step->type == DELETED && !kernel_create(kernel, &now.info, error))
        return false;
    if (!kernel_find_index(kernel, step->before.index, &now))
        return true;
    if (!steer(kernel, step->before.index, step->before.master, step->before.admin_up, error))
        return false;
    kernel_restore_addresses(kernel, step->before.index, &step->addresses);
    return true;
}

void journal_keep(struct journal *journal)
{
    while (journal->count)
        buf_free(&journal->steps[--journal->count].addresses);
    free(journal->steps);
    journal->steps = NULL;
}

bool journal_undo(struct journal *journal)
{
    bool ok = true;

    for (size_t i = journal->count; i--;) {
        struct error error;

        beat(journal);
        if (!undo_step(journal->kernel, &journal->steps[i], &error)) {
            log_error("while undoing a failed change: %s", error.message);
            ok = false;
        }
    }
    journal_keep(journal);
    return ok;
}
