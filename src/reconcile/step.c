#include "reconcile/step.h"

#include <string.h>

bool step_steer(struct kernel *kernel, int index, int master, bool up, struct error *error)
{
    struct link_report link;
    struct link_report upper;

    if (!kernel_require(kernel, index, &link, error))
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

static bool reverse(struct kernel *kernel, const struct step *step, const struct link_info *link,
                    struct survey *survey, struct error *error)
{
    const struct link_info *before = &step->before;

    switch (step->type) {
    case STEP_CREATED:
        return !link->ours ||
               (survey_take(survey, kernel, error) && owner_check_children(survey, link, error) &&
                kernel_delete(kernel, link, error));
    case STEP_DELETED:
    case STEP_STEERED:
        return step_steer(kernel, link->index, before->master, before->admin_up, error);
    case STEP_RESIZED:
        return link->mtu == before->mtu || kernel_set_mtu(kernel, link, before->mtu, error);
    case STEP_FORWARDING:
        return kernel_set_forwarding(kernel, link, step->forwarded, error);
    case STEP_ADDRESS_ADDED:
        return kernel_remove_address(kernel, link, &step->address,
                                     (struct expendable){ .saved = &step->saved }, error);
    case STEP_ADDRESS_KEPT:
        return kernel_renew(kernel, &step->saved, false, link->name, error);
    case STEP_NEIGHBOUR_SET:
        return kernel_remove_neighbour(kernel, link, &step->address.ip, error);
    default:
        return true;
    }
}

bool step_undo(struct kernel *kernel, const struct step *step, struct survey *survey,
               struct error *error)
{
    int index = step->before.index;
    struct link_report now;
    bool ok;

    if (!kernel_find_index(kernel, index, &now)) {
        now.info = step->before;
        if (step->type != STEP_DELETED)
            return true;
        if (!kernel_create(kernel, &now.info, error))
            return false;
    }
    if (now.info.kind != step->before.kind)
        return true; /* the index has changed hands */
    ok = reverse(kernel, step, &now.info, survey, error);
    kernel_restore(kernel, &step->saved, index, index);
    return ok;
}

/* The pointers in a step mean nothing to its reader, so its kind goes with it as a number. */
void step_write(const struct step *step, struct buf *out)
{
    size_t kind = (size_t)(step->before.kind - kinds);

    buf_add(out, &kind, sizeof kind);
    buf_add(out, step, sizeof *step);
    buf_add(out, step->saved.data, step->saved.length);
}

bool step_read(const struct buf *in, size_t *at, struct step *step)
{
    size_t kind;
    size_t start = *at + sizeof kind + sizeof *step;
    size_t length;

    if (start > in->length)
        return false;
    memcpy(&kind, in->data + *at, sizeof kind);
    memcpy(step, in->data + *at + sizeof kind, sizeof *step);
    length = step->saved.length;
    if (kind >= kind_count || step->type >= STEP_TYPES || length > in->length - start)
        return false;
    step->before.kind = &kinds[kind];
    step->before.name[NAME_SIZE - 1] = '\0';
    step->saved = (struct buf){ 0 };
    buf_add(&step->saved, in->data + start, length);
    *at = start + length;
    return true;
}
