/* Creates and deletes links. mark.h tells how ours are known from others. */
#include <errno.h>
#include <linux/rtnetlink.h>

#include "kernel/mark.h"
#include "kernel/private.h"

/* Without link monitoring, a bond keeps sending into a member that lost its carrier. */
#define BOND_MONITOR_MILLISECONDS 100

static void add_kind(struct nl_msg *request, const struct link_info *link)
{
    struct nlattr *info = nla_nest_start(request, IFLA_LINKINFO);
    struct nlattr *data;

    nla_put_string(request, IFLA_INFO_KIND, link->kind->driver);
    data = nla_nest_start(request, IFLA_INFO_DATA); /* libnl drops it if it stays empty */
    if (kind_is(link->kind, "vlan")) {
        nla_put_u16(request, IFLA_VLAN_ID, link->vlan_id);
    } else if (kind_is(link->kind, "macvlan")) {
        nla_put_u32(request, IFLA_MACVLAN_MODE, MACVLAN_MODE_BRIDGE);
    } else if (kind_is(link->kind, "bond")) {
        nla_put_u8(request, IFLA_BOND_MODE, link->bond_mode);
        nla_put_u32(request, IFLA_BOND_MIIMON, BOND_MONITOR_MILLISECONDS);
    }
    nla_nest_end(request, data);
    nla_nest_end(request, info);
}

static bool send_creation(struct kernel *kernel, const struct link_info *link, struct error *error)
{
    struct nl_msg *request = link_request(RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, link->index);
    char raw_name[KERNEL_NAME_SIZE];

    if (name_to_kernel(link->name, raw_name))
        nla_put_string(request, IFLA_IFNAME, raw_name);
    nla_put_u32(request, IFLA_GROUP, mark_group(kernel->owner));
    if (link->parent)
        nla_put_u32(request, IFLA_LINK, (uint32_t)link->parent);
    if (link->mtu)
        nla_put_u32(request, IFLA_MTU, link->mtu);
    if (link->address.length)
        nla_put(request, IFLA_ADDRESS, link->address.length, link->address.octets);
    add_kind(request, link);
    return link_change(kernel, request, "create", link->name, error);
}

static bool refuse_kind(const struct kind *kind, struct error *error)
{
    return error_set(error, ERROR_INVALID_VALUE,
                     "this kernel cannot make %s links: it lacks the driver", kind->name);
}

bool kernel_probe(struct kernel *kernel, const struct kind *kind, struct error *error)
{
    struct link_info orphan = { .kind = kind, .vlan_id = 1 };

    /* Without a parent this always fails, and how it fails is the answer. */
    if (send_creation(kernel, &orphan, error))
        return true;
    if (error->code == EPERM)
        return error_system(error, EPERM, "cannot create links without CAP_NET_ADMIN");
    return error->code != EOPNOTSUPP || refuse_kind(kind, error);
}

bool kernel_finish(struct kernel *kernel, const struct link_info *link, struct error *error)
{
    struct nl_msg *request = link_request(RTM_NEWLINKPROP, 0, link->index);
    struct nlattr *names = nla_nest_start(request, IFLA_PROP_LIST);
    char raw_name[KERNEL_NAME_SIZE];
    char mark[MARK_SIZE];

    name_to_kernel(link->name, raw_name);
    mark_name(kernel->owner, link->index, raw_name, mark);
    nla_put_string(request, IFLA_ALT_IFNAME, mark);
    nla_nest_end(request, names);
    if (!link_change(kernel, request, "mark", link->name, error) && error->code != EEXIST)
        return false;

    request = link_request(RTM_SETLINK, 0, link->index);
    nla_put_u32(request, IFLA_GROUP, 0);
    return link_change(kernel, request, "mark", link->name, error);
}

/* Turns the kernel's refusal into one of the configuration, where it is that. */
static bool explain_refusal(struct kernel *kernel, const struct link_info *link,
                            struct error *error)
{
    struct error missing;

    /* EOPNOTSUPP is also what a parent that cannot carry VLANs gives. */
    if (error->code == EOPNOTSUPP && !link->parent)
        refuse_kind(link->kind, error);
    else if (error->code == EOPNOTSUPP && !kernel_probe(kernel, link->kind, &missing))
        *error = missing;
    else if (error->tag == ERROR_OPERATION_FAILED)
        error->tag = ERROR_INVALID_VALUE;
    return error_about(error, link->name, NULL);
}

bool kernel_create(struct kernel *kernel, struct link_info *link, struct error *error)
{
    struct link_report made;
    struct error ignored;

    if (!send_creation(kernel, link, error))
        return explain_refusal(kernel, link, error);
    if (!kernel_find(kernel, link->name, &made) || !made.info.ours)
        return error_set(error, ERROR_OPERATION_FAILED,
                         "%s was renamed or deleted as soon as it was created", link->name);
    if (!kernel_finish(kernel, &made.info, error)) {
        kernel_delete(kernel, &made.info, &ignored);
        return false;
    }
    *link = made.info;
    return true;
}

bool kernel_delete(struct kernel *kernel, const struct link_info *link, struct error *error)
{
    return link_change(kernel, link_request(RTM_DELLINK, 0, link->index), "delete", link->name,
                       error) ||
           error->code == ENODEV;
}
