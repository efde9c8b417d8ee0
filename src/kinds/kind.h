/* The kinds of Linux link that we tell apart, and the IANA type of each. */
#ifndef IFYANG_KINDS_KIND_H
#define IFYANG_KINDS_KIND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/buf.h"

struct if_type {
    int number;           /* IANAifType */
    const char *identity; /* in iana-if-type, qualified */
};

enum kind_flag {
    KIND_STACKED = 1 << 0, /* IFLA_LINK names a lower device, and not a peer or a route hint */
    KIND_TAGGED = 1 << 1,  /* it has a VLAN id */
    KIND_PARENT_UNSURE = 1 << 2,     /* the kernel does not say when that is in another namespace */
    KIND_PARENT_CHANGES = 1 << 3,    /* its parent can change, while it is down, without an event */
    KIND_MASTER_NOT_LAYER = 1 << 4,  /* it holds its ports without being a layer above them */
    KIND_HAS_DRIVER = 1 << 5,        /* which may count more than the kernel */
    KIND_SPEED_FROM_LOWERS = 1 << 6, /* from its lower layers */
    KIND_FOLLOWS_PARENT = 1 << 7,    /* it cannot be up before its parent, and comes up with that */
    KIND_NEVER_NESTED = 1 << 8,      /* put on another such, it would land on that one's parent */
    KIND_PORTS_JOIN_DOWN =
        1 << 9, /* a port must be down to join, comes up, and is down once freed */
};

struct link_info;
struct link_report;
struct nl_msg;
struct nlattr;
struct rtnl_link;

/* A netlink attribute that an administrator can set, with its name in `ip link`. */
struct link_option {
    int attribute;
    const char *name; /* NULL at the end of a list */
};

/* What takes more than a flag. Each member may be NULL. */
struct kind_traits {
    /* Takes what `data`, an IFLA_INFO_DATA or NULL, says. */
    void (*read)(const struct nlattr *data, struct link_info *info);
    /* The same for its state, once report->info is whole, and for a port's IFLA_INFO_SLAVE_DATA. */
    void (*read_state)(const struct nlattr *data, struct link_report *report);
    void (*read_port)(const struct nlattr *data, struct link_report *report);
    /* The request that creates a link. `link` has all that is not particular to the kind. */
    struct nl_msg *(*request)(struct rtnl_link *link, const struct link_info *info);
    /* Those of IFLA_INFO_DATA, and of a port's IFLA_INFO_SLAVE_DATA, that an undo gives back. */
    const struct link_option *options, *port_options;
    const char *ports_leaf; /* in ifyang-interfaces */
    const char *mode_leaf;
    const char *(*mode_name)(uint8_t mode); /* as that leaf spells it; or NULL */
};

struct kind {
    const char *name; /* the identity in ifyang-interfaces, which gives its properties */
    const struct if_type *type;
    const char *driver; /* IFLA_INFO_KIND; "" for none, NULL for any */
    int hardware;       /* ARPHRD_*, or negative for any */
    unsigned flags;
    const char *was;                  /* the kind that an earlier release took it for, or NULL */
    const char *link_name;            /* the only name that it has, or NULL */
    const struct kind_traits *traits; /* or NULL */
};

extern const struct kind kinds[];
extern const size_t kind_count;

/* Never NULL. `driver` is "" for a link without IFLA_INFO_KIND. */
const struct kind *kind_classify(const char *driver, int hardware, const char *link_name);

/*
 * What a link of this kind counts as for an entry with this type and kind, which may be NULL. That
 * is the kind itself, unless the entry was stored when the link was taken for another.
 */
const struct kind *kind_for_entry(const struct kind *kind, const char *type,
                                  const struct kind *configured);

const struct kind *kind_named(const char *name);
bool kind_is(const struct kind *kind, const char *name);

/* Never NULL. */
const struct kind_traits *kind_traits(const struct kind *kind);

bool kind_is_creatable(const struct kind *kind);

/* Appends their names, with `conjunction` before the last. */
void kind_list_creatable(struct buf *out, const char *conjunction);

#endif
