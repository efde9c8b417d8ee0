/* Asks the kernel for one link or for all of them. */
#include <errno.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "util/alloc.h"

#define LIST_ATTEMPTS 20

struct collector {
    uint64_t owner;
    struct link_list *list;
};

struct single {
    uint64_t owner;
    struct link_report *report;
    bool found;
};

struct nl_msg *link_request(int type, int flags, int index)
{
    struct ifinfomsg header = { .ifi_index = index };

    return netlink_request(type, flags, &header, sizeof header);
}

static void take_single(struct nlmsghdr *message, void *context)
{
    struct single *single = context;

    single->found = parse_link(message, single->owner, single->report);
}

bool link_get(struct nl_sock *socket, uint64_t owner, int index, const char *raw_name,
              struct link_report *report)
{
    struct nl_msg *request = link_request(RTM_GETLINK, 0, index);
    struct single single = { .owner = owner, .report = report };

    if (!index)
        nla_put_string(request, IFLA_IFNAME, raw_name);
    return netlink_call(socket, request, take_single, &single, NULL) == 0 && single.found;
}

int link_dump(struct nl_sock *socket, int namespace, netlink_handler *handler, void *context)
{
    struct nl_msg *request = link_request(RTM_GETLINK, NLM_F_DUMP, 0);

    /* With any mask the kernel sizes its datagrams for the largest link, and does not skip it. */
    nla_put_u32(request, IFLA_EXT_MASK, RTEXT_FILTER_BRVLAN);
    if (namespace >= 0)
        nla_put_s32(request, IFLA_TARGET_NETNSID, namespace);
    return netlink_call(socket, request, handler, context, NULL);
}

static void collect(struct nlmsghdr *message, void *context)
{
    struct collector *collector = context;
    struct link_list *list = collector->list;
    struct link_report report;

    if (parse_link(message, collector->owner, &report))
        *APPEND(list->items, list->count) = report;
}

static int compare_reports(const void *a, const void *b)
{
    return COMPARE(((const struct link_report *)a)->info.index,
                   ((const struct link_report *)b)->info.index);
}

int link_dump_all(struct nl_sock *socket, uint64_t owner, struct link_list *list)
{
    struct collector collector = { owner, list };
    int result;

    *list = (struct link_list){ 0 };
    result = link_dump(socket, -1, collect, &collector);
    sort_array(list->items, list->count, sizeof *list->items, compare_reports);
    return result;
}

bool kernel_find(struct kernel *kernel, const char *name, struct link_report *report)
{
    char raw_name[KERNEL_NAME_SIZE];

    /* The kernel also answers to alternative names. */
    return name_to_kernel(name, raw_name) &&
           link_get(kernel->requests, kernel->owner, 0, raw_name, report) &&
           strcmp(report->info.name, name) == 0;
}

bool kernel_find_index(struct kernel *kernel, int index, struct link_report *report)
{
    return index > 0 && link_get(kernel->requests, kernel->owner, index, NULL, report);
}

bool kernel_require(struct kernel *kernel, int index, struct link_report *report,
                    struct error *error)
{
    return kernel_find_index(kernel, index, report) ||
           error_set(error, ERROR_OPERATION_FAILED, "the link with index %d has gone", index);
}

bool kernel_list(struct kernel *kernel, struct link_list *list, struct error *error)
{
    int result = -EINTR;

    for (int attempt = 0; result == -EINTR && attempt < LIST_ATTEMPTS; attempt++) {
        result = link_dump_all(kernel->requests, kernel->owner, list);
        if (result == 0)
            return true;
        free(list->items);
        *list = (struct link_list){ 0 };
    }
    if (result == -EINTR)
        return error_set(error, ERROR_IN_USE,
                         "links keep coming and going while they are listed; try again");
    return error_system(error, -result, "cannot list the kernel's links");
}
