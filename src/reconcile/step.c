#include "reconcile/step.h"

#include <linux/netlink.h>
#include <string.h>

static bool ports_join_down(struct kernel *kernel, int master)
{
    struct link_report upper;

    return kernel_find_index(kernel, master, &upper) &&
           (upper.info.kind->flags & KIND_PORTS_JOIN_DOWN);
}

bool step_set_link(struct kernel *kernel, int index, int master, bool up, struct error *error)
{
    struct link_report link;

    if (!kernel_require(kernel, index, &link, error))
        return false;
    if (link.info.master != master) {
        if (ports_join_down(kernel, master) && !kernel_set_admin(kernel, &link.info, false, error))
            return false;
        if (!kernel_set_master(kernel, &link.info, master, error))
            return false;
    } else if (link.info.admin_up == up) {
        return true;
    }
    return kernel_set_admin(kernel, &link.info, up, error);
}

/* To write back the state that we have read could undo what another program has done since. */
bool step_make_link_set(struct kernel *kernel, const struct step *step, struct error *error)
{
    const struct link_info *link = &step->before;

    if (!link->master && link->admin_up == step->on && !ports_join_down(kernel, step->master))
        return kernel_set_master(kernel, link, step->master, error);
    return step_set_link(kernel, link->index, step->master, step->on, error);
}

static void describe_link_set(const struct step *step, struct buf *out)
{
    if (step->master != step->before.master)
        buf_puts(out, step->master ? "attached it to its master" : "released it from its master");
    else
        buf_puts(out, step->on ? "brought it up" : "took it down");
}

void step_describe(const struct step *step, struct buf *out)
{
    static const char *const verbs[STEP_TYPES] = {
        [STEP_ADDRESS_ADDED] = "added the address",
        [STEP_ADDRESS_REMOVED] = "removed the address",
        [STEP_ADDRESS_KEPT] = "took the lifetime off the address",
        [STEP_NEIGHBOUR_SET] = "set the neighbour",
        [STEP_NEIGHBOUR_REMOVED] = "removed the neighbour",
    };
    char text[IP_TEXT_SIZE];

    if (step->type == STEP_CREATED || step->type == STEP_DELETED)
        buf_puts(out, step->type == STEP_CREATED ? "created it" : "deleted it");
    else if (step->type == STEP_LINK_SET)
        describe_link_set(step, out);
    else if (step->type == STEP_MTU_SET)
        buf_printf(out, "set the MTU to %u", step->mtu);
    else if (step->type == STEP_FORWARDING_SET)
        buf_printf(out, "turned IPv4 forwarding %s", step->on ? "on" : "off");
    else
        buf_printf(out, "%s %s", verbs[step->type], ip_format(&step->address.ip, text));
    if (step->address.prefix_length)
        buf_printf(out, "/%u", step->address.prefix_length);
}

/* The pointers in a step mean nothing to its reader, so its kind goes with it as a number. */
void step_write(const struct step *step, struct buf *out)
{
    size_t kind = (size_t)(step->before.kind - kinds);

    buf_add(out, &kind, sizeof kind);
    buf_add(out, step, sizeof *step);
    buf_add(out, step->saved.data, step->saved.length);
}

/* Only some steps may be without a message. */
static bool has_its_message(const struct step *step)
{
    const struct nlmsghdr *message = (const void *)step->saved.data;

    if (!step->saved.length)
        return step->type != STEP_ADDRESS_REMOVED;
    return step->saved.length >= sizeof *message && message->nlmsg_len <= step->saved.length;
}

bool step_read(struct step *step, const char *data, size_t length)
{
    size_t kind;
    size_t start = sizeof kind + sizeof *step;

    if (length < start)
        return false;
    memcpy(&kind, data, sizeof kind);
    memcpy(step, data + sizeof kind, sizeof *step);
    if (kind >= kind_count || step->type >= STEP_TYPES || step->saved.length != length - start)
        return false;
    step->before.kind = &kinds[kind];
    step->before.name[NAME_SIZE - 1] = '\0';
    step->saved = (struct buf){ 0 };
    if (length > start)
        buf_add(&step->saved, data + start, length - start);
    if (has_its_message(step))
        return true;
    buf_free(&step->saved);
    return false;
}
