/*
 * Finds links in other namespaces that sit on one of ours, such as a container's macvlan. Deleting
 * the parent would take them along.
 */
#include <linux/net_namespace.h>
#include <linux/rtnetlink.h>
#include <unistd.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "util/alloc.h"

struct ids {
    int *items;
    size_t count;
};

struct search {
    struct link_list *list;
    struct ids homes; /* for each link, the namespace of its parent */
};

static void take_id(struct nlmsghdr *message, void *context)
{
    struct nlattr *id = nlmsg_find_attr(message, sizeof(struct rtgenmsg), NETNSA_NSID);
    struct ids *ids = context;

    if (id && nla_len(id) == sizeof(int32_t) && nla_get_s32(id) >= 0)
        *APPEND(ids->items, ids->count) = nla_get_s32(id);
}

static struct nl_msg *id_request(int flags)
{
    struct rtgenmsg header = { 0 };

    return netlink_request(RTM_GETNSID, flags, &header, sizeof header);
}

static void take_link(struct nlmsghdr *message, void *context)
{
    struct search *search = context;
    struct link_report report;
    int home;

    if (!parse_link(message, 0, &report) || !parse_far_parent(message, &home, &report.info.parent))
        return;
    *APPEND(search->list->items, search->list->count) = report;
    *APPEND(search->homes.items, search->homes.count) = home;
}

void kernel_list_guests(struct kernel *kernel, struct link_list *list)
{
    struct search search = { .list = list };
    struct ids others = { 0 };
    struct ids self = { 0 };
    struct nl_msg *request;

    /* A namespace gets an id in ours when a link is moved to it. */
    *list = (struct link_list){ 0 };
    netlink_call(kernel->requests, id_request(NLM_F_DUMP), take_id, &others, NULL);
    for (size_t i = 0; i < others.count; i++)
        link_dump(kernel->requests, others.items[i], take_link, &search);

    /* Ours gets an id of its own when a dump first needs one, so ask for it last. */
    request = id_request(0);
    nla_put_u32(request, NETNSA_PID, (uint32_t)getpid());
    netlink_call(kernel->requests, request, take_id, &self, NULL);

    list->count = 0;
    for (size_t i = 0; self.count && i < search.homes.count; i++) {
        if (search.homes.items[i] == self.items[0])
            list->items[list->count++] = list->items[i];
    }
    free(search.homes.items);
    free(others.items);
    free(self.items);
}
