#include "kernel/ethtool.h"

#include <errno.h>
#include <net/if.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include <linux/ethtool_netlink.h>
#include <linux/sockios.h>
#include <netlink/genl/ctrl.h>

#include "kernel/sleep.h"

bool ethtool_call(int fd, const char *name, void *request)
{
    struct ifreq envelope = { .ifr_data = request };

    if (sleep_would_wake(name)) {
        errno = ENODEV;
        return false;
    }
    snprintf(envelope.ifr_name, sizeof envelope.ifr_name, "%s", name);
    return ioctl(fd, SIOCETHTOOL, &envelope) == 0;
}

bool ethtool_ask(struct nl_sock *socket, const char *name, struct nl_msg *request,
                 netlink_handler *handler, void *context)
{
    if (!sleep_would_wake(name))
        return netlink_call(socket, request, handler, context, NULL) != -ENODEV;
    nlmsg_free(request);
    return false;
}

struct nl_sock *ethtool_open(int *family, int *monitor_group)
{
    struct nl_sock *socket = netlink_open(NETLINK_GENERIC, NULL);

    if (!socket)
        return NULL;
    nl_socket_enable_auto_ack(socket); /* libnl's resolver waits for one */
    if (family)
        *family = genl_ctrl_resolve(socket, ETHTOOL_GENL_NAME);
    if (monitor_group)
        *monitor_group =
            genl_ctrl_resolve_grp(socket, ETHTOOL_GENL_NAME, ETHTOOL_MCGRP_MONITOR_NAME);
    nl_socket_disable_auto_ack(socket);
    if ((!family || *family >= 0) && (!monitor_group || *monitor_group >= 0))
        return socket;
    nl_socket_free(socket);
    return NULL;
}
