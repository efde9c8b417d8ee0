/* What the files of src/kernel share behind kernel.h. */
#ifndef IFYANG_KERNEL_PRIVATE_H
#define IFYANG_KERNEL_PRIVATE_H

#include <netlink/route/link.h>

#include "kernel/ip.h"
#include "kernel/netlink.h"

/* A dump of all links, taken on another thread while events go on. */
struct resync {
    struct worker *worker;
    struct nl_sock *socket;
    ev_timer retry;
    bool wanted, wanted_soon;
    bool quiet; /* we have not had a whole dump yet, so a new link is no news */

    /* The worker's while it is busy. */
    uint64_t owner;
    instant began;
    struct link_list links;
    int result;

    int *overtaken; /* the links that had an event since the dump began */
    size_t overtaken_count;
    bool running;
};

struct kernel {
    struct ev_loop *loop;
    struct store *store;
    uint64_t owner;
    uint64_t overruns;
    struct nl_sock *events;
    struct nl_sock *requests;
    ev_io readable;
    struct resync resync;
    struct sampler *sampler;
    struct media_watch *media_watch;
    struct bridge_reader *bridge_reader;
};

/* Takes in up to `limit` events, and returns whether the socket ran dry. */
bool read_events(struct kernel *kernel, size_t limit);

/* resync_open also takes the first dump. */
bool resync_open(struct kernel *kernel, struct error *error);
void resync_close(struct kernel *kernel);
void resync_soon(struct kernel *kernel);

/* Only when the socket is dry: the events from before a gap are older than any dump. */
void resync_if_wanted(struct kernel *kernel);

/*
 * Dumps the links of our namespace, or of the one with this id if it is not negative. Returns 0,
 * -EINTR if links came or went meanwhile so that the list may have gaps, or another -errno.
 */
int link_dump(struct nl_sock *socket, int namespace, netlink_handler *handler, void *context);
int link_dump_all(struct nl_sock *socket, uint64_t owner, struct link_list *list);

/* Fetches one link, by name if `index` is 0. */
bool link_get(struct nl_sock *socket, uint64_t owner, int index, const char *raw_name,
              struct link_report *report);

struct nl_msg *link_request(int type, int flags, int index);

/*
 * Sends a change and waits for the verdict. The error reads "cannot ACTION NAME: CAUSE".
 * libnl-route builds our requests but does not send them, since it would drop the kernel's errno
 * and message.
 */
bool link_send(struct kernel *kernel, struct nl_msg *request, const char *action, const char *name,
               struct error *error);

/* An object that has only the index. link_change sends what was then set in it, and frees it. */
struct rtnl_link *link_object(int index);
void link_object_set_address(struct rtnl_link *object, const struct hwaddr *hwaddr);
bool link_change(struct kernel *kernel, struct rtnl_link *changes, const char *action,
                 const char *name, struct error *error);

/* `setting` is an IPV4_DEVCONF_*. */
bool link_set_ipv4(struct kernel *kernel, const struct link_info *link, unsigned setting,
                   uint32_t value, struct error *error);

/* Dumps RTM_GETADDR or RTM_GETNEIGH for one link, or with `index` 0, those or RTM_GETROUTE for all.
 */
int ip_dump(struct nl_sock *socket, int type, int family, int index, netlink_handler *handler,
            void *context);

/* False if `address`, which may be NULL, is no IP address. */
bool ip_from_libnl(const struct nl_addr *address, struct ip *ip);

/* Each is false for what is not of IP. */
bool ip_parse_address(struct nlmsghdr *message, struct found_address *found);
bool ip_parse_neighbour(struct nlmsghdr *message, struct found_neighbour *found);

#endif
