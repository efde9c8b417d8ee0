/* The part of object.h that is about routes and nexthops. */
#ifndef IFYANG_KERNEL_ROUTE_H
#define IFYANG_KERNEL_ROUTE_H

#include "kernel/netlink.h"
#include "kernel/object.h"
#include "util/hash.h"

/* Each takes an RTM_NEWROUTE or an RTM_NEWNEXTHOP. */
bool route_identify(struct nlmsghdr *message, struct object_id *id);
enum object_origin route_origin(struct nlmsghdr *message);
enum object_stage route_stage(struct nlmsghdr *message);
size_t route_links(struct nlmsghdr *message, int32_t *places[OBJECT_MAX_LINKS]);
struct nl_msg *route_request(struct nlmsghdr *message, struct object_options options);

/* Appends all but the links. */
void route_describe(struct nlmsghdr *message, struct buf *out);

/* Of an RTPROT_* number, which a neighbour can have too. */
enum object_origin route_protocol_origin(uint8_t number);

/* The rest is for routes alone. */

struct route_hop {
    int index;
    struct ip gateway; /* of the route's family; zeros if it has none such */
    bool onlink;
};

size_t route_hops(struct nlmsghdr *message, struct route_hop hops[OBJECT_MAX_LINKS]);

/* The seconds that it had left, or 0 if it never expires. */
uint32_t route_lifetime(struct nlmsghdr *message);

/* As "default" or "192.0.2.0/24". */
#define ROUTE_NAME_SIZE (IP_TEXT_SIZE + 4)
void route_name(struct nlmsghdr *message, char name[ROUTE_NAME_SIZE]);

/* Reads an attribute that holds an address of the route's family. False if there is none. */
bool route_address(struct nlmsghdr *message, int type, struct ip *ip);

#endif
