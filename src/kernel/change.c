/* Changes links that exist. */
#include <errno.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>

#include "kernel/private.h"
#include "util/alloc.h"

bool link_send(struct kernel *kernel, struct nl_msg *request, const char *action, const char *name,
               struct error *error)
{
    char reason[NETLINK_REASON_SIZE];
    int code;

    nlmsg_hdr(request)->nlmsg_flags |= NLM_F_ACK;
    code = -netlink_call(kernel->requests, request, NULL, NULL, reason);
    if (!code)
        return true;
    if (code == EPERM && !reason[0])
        error_format_system(error, code, "cannot %s %s without CAP_NET_ADMIN", action, name);
    else if (reason[0])
        error_format_system(error, code, "cannot %s %s (%s)", action, name, reason);
    else
        error_format_system(error, code, "cannot %s %s", action, name);
    return error_about(error, name, NULL);
}

struct rtnl_link *link_object(int index)
{
    struct rtnl_link *link = allocated(rtnl_link_alloc());

    rtnl_link_set_ifindex(link, index);
    return link;
}

bool link_change(struct kernel *kernel, struct rtnl_link *changes, const char *action,
                 const char *name, struct error *error)
{
    struct nl_msg *request = NULL;

    rtnl_link_build_change_request(changes, changes, 0, &request);
    rtnl_link_put(changes);
    return link_send(kernel, allocated(request), action, name, error);
}

bool kernel_set_admin(struct kernel *kernel, const struct link_info *link, bool up,
                      struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    (up ? rtnl_link_set_flags : rtnl_link_unset_flags)(changes, IFF_UP);
    return link_change(kernel, changes, up ? "bring up" : "take down", link->name, error);
}

bool kernel_set_master(struct kernel *kernel, const struct link_info *link, int master,
                       struct error *error)
{
    struct rtnl_link *changes = link_object(link->index);

    rtnl_link_set_master(changes, master);
    return link_change(kernel, changes, master ? "attach" : "release", link->name, error);
}

struct saving {
    int index;
    struct buf *saved;
};

static void save_address(struct nlmsghdr *message, void *context)
{
    const struct ifaddrmsg *header = nlmsg_data(message);
    struct saving *saving = context;

    if (nlmsg_valid_hdr(message, sizeof *header) && (int)header->ifa_index == saving->index)
        buf_add(saving->saved, message, NLMSG_ALIGN(message->nlmsg_len));
}

/* As the kernel's own messages: libnl-route 3.7 would drop an address's metric and protocol. */
void kernel_save_addresses(struct kernel *kernel, int index, struct buf *saved)
{
    struct ifaddrmsg header = { .ifa_index = (uint32_t)index };
    struct saving saving = { index, saved };

    netlink_call(kernel->requests, netlink_request(RTM_GETADDR, NLM_F_DUMP, &header, sizeof header),
                 save_address, &saving, NULL);
}

void kernel_restore_addresses(struct kernel *kernel, int index, const struct buf *saved)
{
    int rest = (int)saved->length;

    for (struct nlmsghdr *message = (void *)saved->data; nlmsg_ok(message, rest);
         message = nlmsg_next(message, &rest)) {
        struct nl_msg *request =
            netlink_request(RTM_NEWADDR, NLM_F_CREATE | NLM_F_ACK, nlmsg_data(message),
                            (size_t)nlmsg_datalen(message));

        ((struct ifaddrmsg *)nlmsg_data(nlmsg_hdr(request)))->ifa_index = (uint32_t)index;
        netlink_call(kernel->requests, request, NULL, NULL, NULL);
    }
}
