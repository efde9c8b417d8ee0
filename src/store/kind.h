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
};

struct kind {
    const char *name; /* the identity in ifyang-interfaces, which gives its properties */
    const struct if_type *type;
    const char *driver; /* IFLA_INFO_KIND; "" for none, NULL for any */
    int hardware;       /* ARPHRD_*, or negative for any */
    unsigned flags;
};

extern const struct kind kinds[];
extern const size_t kind_count;

/* Never NULL. `driver` is "" for a link without IFLA_INFO_KIND. */
const struct kind *kind_classify(const char *driver, int hardware);

const struct kind *kind_named(const char *name);
bool kind_is(const struct kind *kind, const char *name);

/* "iana-if-type:bridge" becomes "bridge". */
const char *identity_name(const char *identity);

#endif
