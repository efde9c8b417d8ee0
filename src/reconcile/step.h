/* One kernel change, with what it takes to undo it. */
#ifndef IFYANG_RECONCILE_STEP_H
#define IFYANG_RECONCILE_STEP_H

#include "kernel/ip.h"
#include "reconcile/owner.h"

enum step_type {
    STEP_CREATED,
    STEP_DELETED,
    STEP_STEERED, /* its master or admin status was changed */
    STEP_RESIZED,
    STEP_FORWARDING,
    STEP_ADDRESS_ADDED,
    STEP_ADDRESS_KEPT, /* for ever, in place of its lifetime */
    STEP_NEIGHBOUR_SET,
    STEP_LOST,      /* what is in `saved`, and nothing else */
    STEP_ADMIN_SET, /* no step to undo: a SET that gave the link before.admin_up, and outlasts the
                       undo */
    STEP_TYPES,
};

struct step {
    enum step_type type;
    struct link_info before;
    struct ip_address address; /* that was added, or the neighbour's */
    bool forwarded;
    struct buf saved; /* by kernel_save */
};

/* Gives the link this master, or none for 0, and leaves it up or down as asked. */
bool step_steer(struct kernel *kernel, int index, int master, bool up, struct error *error);

/* A link that has gone needs nothing undone. `survey` is taken if it is needed. */
bool step_undo(struct kernel *kernel, const struct step *step, struct survey *survey,
               struct error *error);

/* A step as bytes, which only the same build can read, on the same boot. */
void step_write(const struct step *step, struct buf *out);
bool step_read(const struct buf *in, size_t *at, struct step *step);

#endif
