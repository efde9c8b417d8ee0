#include "kernel/identity.h"

#include <linux/ethtool.h>

#include "kernel/ethtool.h"
#include "kernel/private.h"
#include "util/attribute.h"

#define ALT_NAME_SIZE 128

struct answer {
    struct identity *identity;
    char raw_name[KERNEL_NAME_SIZE];
};

static void take_names(struct nlmsghdr *message, void *context)
{
    struct answer *answer = context;
    struct nlattr *list = nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_PROP_LIST);
    struct nlattr *attribute;
    int rest;

    get_text(nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_IFNAME), answer->raw_name,
             sizeof answer->raw_name);
    if (!list)
        return;
    nla_for_each_nested(attribute, list, rest) {
        char name[ALT_NAME_SIZE];

        get_text(attribute, name, sizeof name);
        if (nla_type(attribute) == IFLA_ALT_IFNAME)
            buf_add(&answer->identity->alt_names, name, strlen(name) + 1);
    }
}

bool identity_read(int index, const char *alt_name, struct identity *identity)
{
    struct nl_sock *socket =
        index || strlen(alt_name) < ALT_NAME_SIZE ? netlink_open(NETLINK_ROUTE, NULL) : NULL;
    struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
    struct answer answer = { .identity = identity };
    struct nl_msg *request;

    *identity = (struct identity){ 0 };
    if (!socket)
        return false;
    request = link_request(RTM_GETLINK, 0, index);
    if (!index)
        nla_put_string(request, IFLA_ALT_IFNAME, alt_name);
    netlink_call(socket, request, take_names, &answer, NULL);
    name_from_kernel(answer.raw_name, identity->name);
    if (index && ethtool_call(nl_socket_get_fd(socket), answer.raw_name, &info))
        memcpy(identity->driver, info.driver, sizeof identity->driver - 1);
    nl_socket_free(socket);
    return answer.raw_name[0];
}
