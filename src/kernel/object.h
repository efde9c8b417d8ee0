/*
 * An object is an address, a neighbour that was set, a nexthop or a route. It is kept as the
 * kernel's own message, because libnl-route 3.7 would drop what it does not know, such as an
 * address's metric. Each function here takes such a message.
 */
#ifndef IFYANG_KERNEL_OBJECT_H
#define IFYANG_KERNEL_OBJECT_H

#include <linux/netlink.h>

#include "kernel/kernel.h"
#include "util/keys.h"

/* The kernel allows a route this many hops. */
#define OBJECT_MAX_LINKS 256

/* Who put an object there, as far as the kernel's message tells. */
enum object_origin {
    FROM_KERNEL,        /* or from a program that passes its routes off as those */
    FROM_ADVERTISEMENT, /* of an IPv6 router */
    FROM_LEASE,         /* of DHCP */
    FROM_DAEMON,        /* a routing daemon */
    FROM_ADMINISTRATOR,
};

/* An object is only given back once those of the earlier stages are there. */
enum object_stage {
    STAGE_IPV6_ADDRESS,
    STAGE_IPV4_ADDRESS,
    STAGE_ON_LINK, /* the rest that needs no gateway */
    STAGE_GATEWAY_NEXTHOP,
    STAGE_NEXTHOP_GROUP,
    STAGE_GATEWAY_ROUTE,
    STAGES,
};

/* Hashes of an object, which leave out what changes by itself, such as a lifetime. */
struct object_id {
    uint64_t key;         /* what the kernel tells objects apart by */
    uint64_t value;       /* the rest */
    uint64_t destination; /* of a route: of those that share it, the first is used; or else 0 */
};

/* False for any other message, and for the kernel's local, multicast and link-local matters. */
bool object_identify(struct nlmsghdr *message, struct object_id *id);

/* The key of an address, or of a neighbour if `prefix_length` is negative. */
uint64_t object_key(int index, const struct ip *ip, int prefix_length);

enum object_origin object_origin(struct nlmsghdr *message);
enum object_stage object_stage(struct nlmsghdr *message);

/* The same number for a primary address and for its subnet's route. It is 0 for most others. */
uint64_t object_subnet(struct nlmsghdr *message);

bool object_is_default_route(struct nlmsghdr *message);

/* Whether it is a group or a route over one of these nexthops. */
bool object_uses_nexthop(struct nlmsghdr *message, struct keys *ids);

/* 0 unless it is a nexthop. */
uint32_t object_nexthop_id(struct nlmsghdr *message);

/* Each is false unless it is an address, a neighbour, or a route that has a source address. */
bool object_address(struct nlmsghdr *message, struct found_address *found);
bool object_neighbour(struct nlmsghdr *message, struct ip *ip);
bool object_source(struct nlmsghdr *message, struct ip *ip);

/* Points to the index of each link that the object is on, and returns how many there are. */
size_t object_links(struct nlmsghdr *message, int32_t *places[OBJECT_MAX_LINKS]);

/* Returns NULL for an index that no link has. */
typedef const struct link_info *link_lookup_fn(const void *context, int index);

/* Appends words such as "the route default via 192.0.2.1 dev eth0". */
void object_describe(struct nlmsghdr *message, link_lookup_fn *lookup, const void *context,
                     struct buf *out);

struct object_options {
    uint32_t age;  /* the seconds that have passed since the kernel's message */
    bool replaces; /* what has the same key, where otherwise that is no change */
    bool first;    /* an IPv4 route goes before those of the same destination */
    bool forever;  /* an address loses its lifetime */
    bool skip_dad; /* an IPv6 address can be used at once */
    /* If this is set, a route's hops on links that are down or gone are left out. */
    link_lookup_fn *lookup;
    const void *context;
};

/* Whether its lifetime has run out in this many seconds. */
bool object_has_expired(struct nlmsghdr *message, uint32_t age);

/* Gives the object to the kernel. The error's message is only the kernel's reason. */
bool kernel_add_object(struct kernel *kernel, struct nlmsghdr *message,
                       struct object_options options, struct error *error);

#endif
