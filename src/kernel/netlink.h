/* Requests and replies over libnl sockets, keeping the errno and message that libnl would drop. */
#ifndef IFYANG_KERNEL_NETLINK_H
#define IFYANG_KERNEL_NETLINK_H

#include <netlink/attr.h>
#include <netlink/msg.h>
#include <netlink/netlink.h>

#include "util/error.h"

#define NETLINK_REASON_SIZE 128

typedef void netlink_handler(struct nlmsghdr *message, void *context);

/* `error` may be NULL. Free it with nl_socket_free. */
struct nl_sock *netlink_open(int protocol, struct error *error);

/* Turns a socket into one that receives a multicast group and never blocks. */
bool netlink_subscribe(struct nl_sock *socket, int group, int buffer_size);

/* A request that starts with `header`. */
struct nl_msg *netlink_request(int type, int flags, const void *header, size_t size);

/*
 * Sends and frees `request`, and passes each reply to `handler`, which may be NULL. Returns 0 or
 * -errno, with the kernel's own words in `reason` unless that is NULL. A dump that the kernel marks
 * as inconsistent is passed on whole and returns -EINTR.
 */
int netlink_call(struct nl_sock *socket, struct nl_msg *request, netlink_handler *handler,
                 void *context, char reason[NETLINK_REASON_SIZE]);

/* Handles one datagram. Returns 0, -EAGAIN if there is none, or -ENOBUFS if some were lost. */
int netlink_receive(struct nl_sock *socket, netlink_handler *handler, void *context);

#endif
