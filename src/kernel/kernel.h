/* The kernel side: keeps the store in step with the kernel's links, and changes them on request. */
#ifndef IFYANG_KERNEL_KERNEL_H
#define IFYANG_KERNEL_KERNEL_H

#include <ev.h>

#include "store/store.h"
#include "util/error.h"

struct kernel;

/*
 * Fills the store and follows the kernel from then on. `owner` is as for kernel_set_owner. No
 * thread is started before the loop runs, so privileges can still be dropped.
 */
struct kernel *kernel_open(struct ev_loop *loop, struct store *store, uint64_t owner,
                           int buffer_size, struct error *error);
void kernel_close(struct kernel *kernel);

/* The number that marks the links we create, or 0 while we have never made one. */
void kernel_set_owner(struct kernel *kernel, uint64_t owner);

/* Takes in every event so far, so that the store shows a change that we just made. */
void kernel_catch_up(struct kernel *kernel);

/* Reads all links again after the store's filter changed. */
void kernel_refilter(struct kernel *kernel);

/* How often events were lost to a full socket. */
uint64_t kernel_overruns(const struct kernel *kernel);

/* The rest asks the kernel directly and waits for it. Excluded links are seen too. */

struct link_list {
    struct link_report *items; /* by index; the caller frees it */
    size_t count;
};

/* Each is false if there is no such link. */
bool kernel_find(struct kernel *kernel, const char *name, struct link_report *report);
bool kernel_find_index(struct kernel *kernel, int index, struct link_report *report);

/* kernel_find_index, with an error for a link that has gone. */
bool kernel_require(struct kernel *kernel, int index, struct link_report *report,
                    struct error *error);

bool kernel_list(struct kernel *kernel, struct link_list *list, struct error *error);

/* Lists the links in other namespaces whose parent is in ours, as far as we may look. */
void kernel_list_uppers_elsewhere(struct kernel *kernel, struct link_list *list);

bool kernel_set_admin(struct kernel *kernel, const struct link_info *link, bool up,
                      struct error *error);
bool kernel_set_master(struct kernel *kernel, const struct link_info *link, int master,
                       struct error *error);
bool kernel_set_mtu(struct kernel *kernel, const struct link_info *link, uint32_t mtu,
                    struct error *error);
bool kernel_set_address(struct kernel *kernel, const struct link_info *link,
                        const struct hwaddr *address, struct error *error);
bool kernel_set_forwarding(struct kernel *kernel, const struct link_info *link, bool on,
                           struct error *error); /* of IPv4 */

/*
 * Makes a link from the name, kind, parent, vlan_id and bond_mode of `link`, and from its index,
 * mtu and address where they are set. Then `link` holds what was made.
 */
bool kernel_create(struct kernel *kernel, struct link_info *link, struct error *error);

/* Completes a creation that a crash cut short; see link_report.unfinished. */
bool kernel_finish(struct kernel *kernel, const struct link_info *link, struct error *error);

/* Checks that a kind with a parent could be made, without making one. */
bool kernel_probe(struct kernel *kernel, const struct kind *kind, struct error *error);

bool kernel_delete(struct kernel *kernel, const struct link_info *link, struct error *error);

#endif
