/* Creates and deletes links. mark.h tells how ours are known from others. */
#include <errno.h>
#include <linux/rtnetlink.h>

#include "kernel/mark.h"
#include "kernel/private.h"
#include "util/alloc.h"
#include "util/attribute.h"

static bool send_creation(struct kernel *kernel, const struct link_info *link, struct error *error)
{
    struct rtnl_link *made = link_object(link->index);
    char raw_name[KERNEL_NAME_SIZE];
    struct nl_msg *request;

    if (name_to_kernel(link->name, raw_name))
        rtnl_link_set_name(made, raw_name);
    rtnl_link_set_group(made, mark_group(kernel->owner));
    if (link->parent)
        rtnl_link_set_link(made, link->parent);
    if (link->mtu)
        rtnl_link_set_mtu(made, link->mtu);
    if (link->address.length)
        link_object_set_address(made, &link->address);
    request = kind_traits(link->kind)->request(made, link);
    rtnl_link_put(made);
    return link_send(kernel, request, "create", link->name, error);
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

/* libnl-route 3.7 knows no alternative names. */
static bool add_mark(struct kernel *kernel, const struct link_info *link, struct error *error)
{
    struct nl_msg *request = link_request(RTM_NEWLINKPROP, 0, link->index);
    struct nlattr *names = nest_start(request, IFLA_PROP_LIST);
    char raw_name[KERNEL_NAME_SIZE];
    char mark[MARK_SIZE];

    name_to_kernel(link->name, raw_name);
    mark_name(kernel->owner, link->index, raw_name, mark);
    nla_put_string(request, IFLA_ALT_IFNAME, mark);
    nla_nest_end(request, names);
    return link_send(kernel, request, "mark", link->name, error) || error->code == EEXIST;
}

bool kernel_finish(struct kernel *kernel, const struct link_info *link, struct error *error)
{
    struct rtnl_link *changes;

    if (!add_mark(kernel, link, error))
        return false;
    changes = link_object(link->index);
    rtnl_link_set_group(changes, 0);
    return link_change(kernel, changes, "mark", link->name, error);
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
    struct rtnl_link *object = link_object(link->index);
    struct nl_msg *request = NULL;

    rtnl_link_build_delete_request(object, &request);
    rtnl_link_put(object);
    return link_send(kernel, allocated(request), "delete", link->name, error) ||
           error->code == ENODEV;
}
