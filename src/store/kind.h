/* The kinds of Linux link that we tell apart, and the IANA type of each. */
#ifndef IFYANG_STORE_KIND_H
#define IFYANG_STORE_KIND_H

#include <stdbool.h>
#include <stddef.h>

struct if_type {
    int number;           /* IANAifType */
    const char *identity; /* in iana-if-type, qualified */
};

enum kind_flag {
    KIND_STACKED = 1 << 0,   /* IFLA_LINK names a lower device, and not a peer or a route hint */
    KIND_CREATABLE = 1 << 1, /* we can make one from configuration */
    KIND_PARENT_UNSURE = 1 << 2, /* the kernel does not say when that is in another namespace */
    KIND_REBINDS = 1 << 3,       /* its parent can change, while it is down, without an event */
    KIND_FALSE_MASTER = 1 << 4,  /* it holds its ports without being a layer above them */
    KIND_HAS_DRIVER = 1 << 5,    /* which may count more than the kernel */
    KIND_INVENTS_SPEED = 1 << 6,
    KIND_BORROWS_SPEED = 1 << 7, /* from its lower layers */
};

struct kind {
    const char *name; /* the identity in ifyang-interfaces, which gives its properties */
    const struct if_type *type;
    const char *driver; /* IFLA_INFO_KIND; "" for none, NULL for any */
    int hardware;       /* ARPHRD_*, or negative for any */
    unsigned flags;
    const char *was; /* the kind that an earlier release took it for, or NULL */
};

extern const struct kind kinds[];
extern const size_t kind_count;

/* Never NULL. `driver` is "" for a link without IFLA_INFO_KIND. */
const struct kind *kind_classify(const char *driver, int hardware);

/*
 * What a link of this kind counts as for an entry with this type and kind, which may be NULL. That
 * is the kind itself, unless the entry was stored when the link was taken for another.
 */
const struct kind *kind_for_entry(const struct kind *kind, const char *type,
                                  const struct kind *configured);

const struct kind *kind_named(const char *name);
bool kind_is(const struct kind *kind, const char *name);

#endif
