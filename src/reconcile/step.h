/* One kernel change that we made on purpose, with what it takes to reverse it. */
#ifndef IFYANG_RECONCILE_STEP_H
#define IFYANG_RECONCILE_STEP_H

#include "kernel/ip.h"

enum step_type {
    STEP_CREATED,
    STEP_DELETED,
    STEP_LINK_SET, /* its master or admin status */
    STEP_MTU_SET,
    STEP_FORWARDING_SET,
    STEP_ADDRESS_ADDED,
    STEP_ADDRESS_REMOVED,
    STEP_ADDRESS_KEPT, /* for ever, in place of its lifetime */
    STEP_NEIGHBOUR_SET,
    STEP_NEIGHBOUR_REMOVED,
    STEP_TYPES,
};

struct step {
    enum step_type type;
    struct link_info before; /* a link that is yet to be created has no index */

    /* What the step sets. */
    int master;
    bool on; /* the admin status, or forwarding */
    uint32_t mtu;
    struct ip_address address; /* or the neighbour's */

    bool displaced; /* the link left its master only because that is deleted */
    instant when;
    struct buf saved; /* a link's options, or the message of what was there; may be empty */
};

/* Gives the link this master, or none for 0, and leaves it up or down as asked. */
bool step_set_link(struct kernel *kernel, int index, int master, bool up, struct error *error);

/* The same for a STEP_LINK_SET. A port that merely joins a bridge keeps whatever state it has. */
bool step_make_link_set(struct kernel *kernel, const struct step *step, struct error *error);

/* Appends words such as "set the MTU to 9000". */
void step_describe(const struct step *step, struct buf *out);

/* A step as bytes, which only the same build can read, on the same boot. */
void step_write(const struct step *step, struct buf *out);
bool step_read(struct step *step, const char *data, size_t length);

#endif
