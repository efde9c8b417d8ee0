/*
 * An inventory lists the namespace's links and objects (see object.h) at one time. The difference
 * of two is what was removed or changed in between, and is an inventory too.
 */
#ifndef IFYANG_KERNEL_INVENTORY_H
#define IFYANG_KERNEL_INVENTORY_H

#include "kernel/object.h"
#include "util/keys.h"

/* A link's `kind` is NULL here, so that an inventory can be written to a file as it is. */
struct inventory_link {
    struct link_info was;
    struct link_info became; /* in a difference; its index is 0 if the link has gone */
};

struct inventory_object {
    uint64_t key, value;
    size_t at;       /* where its message is */
    uint32_t listed; /* the time, in seconds of the monotonic clock */
    bool leads;      /* it is the first of several routes to one destination */
    bool follows;    /* it is one of the others */
    bool of_address; /* it is the route to an address's subnet, and shares that address's fate */
    bool changed;    /* in a difference: it was not removed */
    bool watched;    /* in a difference: it is still there, but its link is of no use to it */
};

/* A zeroed one is empty. */
struct inventory {
    struct inventory_link *links; /* by index */
    size_t link_count;
    struct inventory_object *objects; /* in the kernel's order */
    size_t count;
    struct buf messages;
    bool has_links, has_objects;
    bool vrrp; /* a program of this namespace spoke VRRP */

    struct inventory_key *keys; /* sorted, once something has been looked up */
    uint64_t last_destination;
};

/* Each does nothing if that part has been taken. Taking the objects takes the links too. */
bool inventory_take_links(struct inventory *inventory, struct kernel *kernel, struct error *error);
bool inventory_take(struct inventory *inventory, struct kernel *kernel, struct error *error);

void inventory_clear(struct inventory *inventory);

/* Appends the object that the message is about, and returns it; or NULL if there is none. */
struct inventory_object *inventory_add(struct inventory *inventory, struct nlmsghdr *message);

/* Appends an object of another inventory, and returns the copy. */
struct inventory_object *inventory_copy(struct inventory *inventory, const struct inventory *source,
                                        const struct inventory_object *object);

struct nlmsghdr *inventory_message(const struct inventory *inventory,
                                   const struct inventory_object *object);

/* Each returns NULL if there is none. The last is a link_lookup_fn for an inventory. */
const struct inventory_object *inventory_find(struct inventory *inventory, uint64_t key);
struct inventory_link *inventory_find_link(const struct inventory *inventory, int index);
const struct link_info *inventory_lookup(const void *inventory, int index);

/* Whether a link of a difference has gone, or has another admin status, master, MTU or address. */
bool inventory_link_was_changed(const struct inventory_link *link);

/* Adds the object_subnet of each of its addresses. */
void inventory_list_subnets(const struct inventory *inventory, struct keys *subnets);

/* Adds a later difference to an earlier one. An object that is in both keeps its older form. */
void inventory_merge(struct inventory *earlier, const struct inventory *later);

/* As bytes that only the same build can read, on the same boot. */
void inventory_write(const struct inventory *inventory, struct buf *out);
bool inventory_read(struct inventory *inventory, const char *data, size_t length);

#endif
