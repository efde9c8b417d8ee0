/*
 * Finds links in other namespaces that sit on one of ours, such as a container's macvlan. Deleting
 * the parent would take them along.
 */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/net_namespace.h>
#include <linux/rtnetlink.h>
#include <unistd.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "util/alloc.h"

#define ATTEMPTS 20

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

static struct nl_msg *id_request(int type, int flags)
{
    struct rtgenmsg header = { 0 };

    return netlink_request(type, flags, &header, sizeof header);
}

/*
 * We can look only into a namespace that has an id in ours. It gets one when a link is moved to it,
 * but not when a link is created right in it, so give one to each that we are allowed to open.
 */
static void name_namespaces(struct kernel *kernel)
{
    static const char *const places[] = { "/run/netns/*", "/run/docker/netns/*",
                                          "/proc/[0-9]*/ns/net" };
    glob_t found = { 0 };

    for (size_t i = 0; i < COUNT_OF(places); i++)
        glob(places[i], GLOB_NOSORT | (i ? GLOB_APPEND : 0), NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        int fd = open(found.gl_pathv[i], O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        struct nl_msg *request;

        if (fd < 0)
            continue;
        request = id_request(RTM_NEWNSID, NLM_F_ACK);
        nla_put_u32(request, NETNSA_FD, (uint32_t)fd);
        nla_put_s32(request, NETNSA_NSID, NETNSA_NSID_NOT_ASSIGNED);
        netlink_call(kernel->requests, request, NULL, NULL, NULL);
        close(fd);
    }
    globfree(&found);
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

void kernel_list_uppers_elsewhere(struct kernel *kernel, struct link_list *list)
{
    struct search search = { .list = list };
    struct ids others = { 0 };
    struct ids self = { 0 };
    struct nl_msg *request;

    *list = (struct link_list){ 0 };
    name_namespaces(kernel);
    netlink_call(kernel->requests, id_request(RTM_GETNSID, NLM_F_DUMP), take_id, &others, NULL);
    for (size_t i = 0; i < others.count; i++) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (link_dump(kernel->requests, others.items[i], take_link, &search) != -EINTR)
                break;
        }
    }

    /* Ours gets an id of its own when a dump first needs one, so ask for it last. */
    request = id_request(RTM_GETNSID, 0);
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
