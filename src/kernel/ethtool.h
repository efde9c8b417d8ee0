/*
 * The kernel's two interfaces to ethtool. A request on either waits for the networking lock. One
 * that would wake a sleeping NIC is not made, and fails with ENODEV as if the link had gone.
 */
#ifndef IFYANG_KERNEL_ETHTOOL_H
#define IFYANG_KERNEL_ETHTOOL_H

#include "kernel/netlink.h"

/* The ioctl, on any socket, with the kernel's spelling of the name. False with errno set. */
bool ethtool_call(int fd, const char *name, void *request);

/* Like netlink_call, for a request about that link. False only for ENODEV. */
bool ethtool_ask(struct nl_sock *socket, const char *name, struct nl_msg *request,
                 netlink_handler *handler, void *context);

/* A generic netlink socket, and the ids that are not NULL. NULL before Linux 5.6. */
struct nl_sock *ethtool_open(int *family, int *monitor_group);

#endif
