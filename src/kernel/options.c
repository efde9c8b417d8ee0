#include "kernel/options.h"

#include <netinet/in.h> /* before the kernel's headers, which then leave out what it has */

#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/rtnetlink.h>

#include "kernel/mark.h"
#include "kernel/saved.h"
#include "util/alloc.h"
#include "util/attribute.h"

/* Where a set of options is in a link's message: below IFLA_LINKINFO, or with zeros, at the top. */
struct place {
    int kind, data;
};

static const struct place at_top, of_kind = { IFLA_INFO_KIND, IFLA_INFO_DATA },
                                  of_port = { IFLA_INFO_SLAVE_KIND, IFLA_INFO_SLAVE_DATA };

static const struct link_option general_options[] = {
    { IFLA_TXQLEN, "txqueuelen" },
    { IFLA_GROUP, "group" },
    { IFLA_IFALIAS, "alias" },
    { 0 },
};

struct restoring {
    struct kernel *kernel;
    const struct link_info *link;
    struct nlmsghdr *was, *now;
    struct notes *notes;
};

static struct nlattr *top_level(struct nlmsghdr *message, int type)
{
    return nlmsg_find_attr(message, sizeof(struct ifinfomsg), type);
}

static struct nlattr *find_option(struct nlmsghdr *message, struct place place, int type)
{
    return place.data ? nested(nested(top_level(message, IFLA_LINKINFO), place.data), type)
                      : top_level(message, type);
}

static bool differ(const struct nlattr *a, const struct nlattr *b)
{
    return a && (!b || nla_len(a) != nla_len(b) || nla_memcmp(a, nla_data(b), (size_t)nla_len(b)));
}

/* The link's own kind, or its master's. */
static const struct kind *kind_at(struct nlmsghdr *message, struct place place)
{
    char driver[32];

    get_text(nested(top_level(message, IFLA_LINKINFO), place.kind), driver, sizeof driver);
    return kind_classify(driver, ((struct ifinfomsg *)nlmsg_data(message))->ifi_type, "");
}

/* Returns the link's message, which is the first in `saved`; or NULL. */
static struct nlmsghdr *link_message(const struct buf *saved)
{
    struct nlmsghdr *message = (void *)saved->data;

    return nlmsg_ok(message, (int)saved->length) && message->nlmsg_type == RTM_NEWLINK &&
                   nlmsg_valid_hdr(message, sizeof(struct ifinfomsg))
               ? message
               : NULL;
}

static struct nlmsghdr *fetch(struct kernel *kernel, int index, struct buf *room)
{
    netlink_call(kernel->requests, link_request(RTM_GETLINK, 0, index), save_message, room, NULL);
    return link_message(room);
}

void kernel_save_options(struct kernel *kernel, const struct link_info *link, struct buf *saved)
{
    struct nlmsghdr *message = fetch(kernel, link->index, saved);

    if (message && (kind_is(link->kind, "bridge") || kind_is(kind_at(message, of_port), "bridge")))
        bridging_save(kernel, link, saved);
}

/* libnl-route 3.7 knows few of these options, so each goes back as the kernel gave it. */
static void set_option(const struct restoring *restoring, struct place place, const char *name,
                       const struct nlattr *value)
{
    struct nl_msg *request = link_request(RTM_NEWLINK, 0, restoring->link->index);
    struct nlattr *info = place.data ? nest_start(request, IFLA_LINKINFO) : NULL;
    struct nlattr *data = NULL;
    struct error error;

    if (info) {
        nla_put_string(request, place.kind, kind_at(restoring->now, place)->driver);
        data = nest_start(request, place.data);
    }
    nla_put(request, nla_type(value), nla_len(value), nla_data(value));
    if (info) {
        nla_nest_end(request, data);
        nla_nest_end(request, info);
    }
    if (!link_send(restoring->kernel, request, "set it on", restoring->link->name, &error))
        notes_add(restoring->notes, NOTE_LOSS, "the option %s is lost: %s", name, error.message);
}

static void restore_list(const struct restoring *restoring, struct place place,
                         const struct link_option *option)
{
    for (; option && option->name; option++) {
        const struct nlattr *value = find_option(restoring->was, place, option->attribute);

        if (differ(value, find_option(restoring->now, place, option->attribute)))
            set_option(restoring, place, option->name, value);
    }
}

/* Our mark is among them, but only fits a link of the old index, which has it already. */
static void restore_alternative_names(const struct restoring *restoring)
{
    struct nlattr *names = top_level(restoring->was, IFLA_PROP_LIST);
    struct nlattr *name;
    int rest;

    if (!names)
        return;
    nla_for_each_nested(name, names, rest) {
        struct nl_msg *request;
        struct nlattr *list;
        struct error error;

        if (strncmp(nla_data(name), MARK_PREFIX, strlen(MARK_PREFIX)) == 0)
            continue;
        request = link_request(RTM_NEWLINKPROP, 0, restoring->link->index);
        list = nest_start(request, IFLA_PROP_LIST);
        nla_put(request, IFLA_ALT_IFNAME, nla_len(name), nla_data(name));
        nla_nest_end(request, list);
        if (!link_send(restoring->kernel, request, "give it to", restoring->link->name, &error))
            notes_add(restoring->notes, NOTE_LOSS, "an alternative name is lost: %s",
                      error.message);
    }
}

static void get_sysctls(struct nlmsghdr *message, int family, uint32_t *values, size_t size)
{
    get_bytes(nested(nested(top_level(message, IFLA_AF_SPEC), family),
                     family == AF_INET ? IFLA_INET_CONF : IFLA_INET6_CONF),
              values, size);
}

/* Netlink can set a link's IPv4 sysctls, but not those of IPv6. */
static void restore_sysctls(const struct restoring *restoring)
{
    const struct link_info *link = restoring->link;
    uint32_t ipv4[2][IPV4_DEVCONF_MAX];
    uint32_t ipv6[2][DEVCONF_MAX];
    struct error error;

    for (int i = 0; i < 2; i++) {
        get_sysctls(i ? restoring->now : restoring->was, AF_INET, ipv4[i], sizeof ipv4[i]);
        get_sysctls(i ? restoring->now : restoring->was, AF_INET6, ipv6[i], sizeof ipv6[i]);
        ipv6[i][DEVCONF_MTU6] = 0;
    }
    for (unsigned i = 0; i < IPV4_DEVCONF_MAX; i++) {
        if (ipv4[0][i] != ipv4[1][i] &&
            !link_set_ipv4(restoring->kernel, link, i + 1, ipv4[0][i], &error))
            notes_add(restoring->notes, NOTE_LOSS, "a sysctl is lost: %s", error.message);
    }
    if (memcmp(ipv6[0], ipv6[1], sizeof ipv6[0]) != 0)
        notes_add(restoring->notes, NOTE_LOSS,
                  "the sysctls in net/ipv6/conf/%s are back at their defaults, and ifyangd may not "
                  "set them",
                  link->name);
}

/* The kinds that we create have no queue, and a link that was never up has not even that. */
static void note_qdisc(const struct restoring *restoring)
{
    char qdisc[32];

    get_text(top_level(restoring->was, IFLA_QDISC), qdisc, sizeof qdisc);
    if (qdisc[0] && strcmp(qdisc, "noqueue") != 0 && strcmp(qdisc, "noop") != 0)
        notes_add(restoring->notes, NOTE_LOSS, "the qdisc %s of %s is lost", qdisc,
                  restoring->link->name);
}

void kernel_restore_options(struct kernel *kernel, const struct link_info *link,
                            const struct buf *saved, struct notes *notes)
{
    struct buf room = { 0 };
    struct restoring restoring = { kernel, link, link_message(saved),
                                   fetch(kernel, link->index, &room), notes };

    if (restoring.was && restoring.now) {
        restore_list(&restoring, at_top, general_options);
        restore_alternative_names(&restoring);
        restore_sysctls(&restoring);
        note_qdisc(&restoring);
    }
    if (restoring.was && restoring.now && kind_at(restoring.was, of_kind) == link->kind) {
        restore_list(&restoring, of_kind, kind_traits(link->kind)->options);
        if (kind_is(link->kind, "bridge"))
            bridging_restore(kernel, link, saved, notes);
    }
    buf_free(&room);
}

void kernel_restore_port(struct kernel *kernel, const struct link_info *link,
                         const struct buf *saved, struct notes *notes)
{
    struct buf room = { 0 };
    struct restoring restoring = { kernel, link, link_message(saved),
                                   fetch(kernel, link->index, &room), notes };
    const struct kind *master = restoring.now ? kind_at(restoring.now, of_port) : NULL;

    if (master && restoring.was && kind_at(restoring.was, of_port) == master) {
        restore_list(&restoring, of_port, kind_traits(master)->port_options);
        if (kind_is(master, "bridge"))
            bridging_restore(kernel, link, saved, notes);
    }
    buf_free(&room);
}
