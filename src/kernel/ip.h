/* The kernel's IP addresses, neighbours and routes. Each call waits for the kernel. */
#ifndef IFYANG_KERNEL_IP_H
#define IFYANG_KERNEL_IP_H

#include "kernel/kernel.h"

/* ipread.c */

/* Adds one link's addresses and neighbours, and its settings. The caller clears the table. */
bool kernel_read_ip(struct kernel *kernel, int index, struct ip_table *table, struct error *error);

/*
 * The same for some links, or for all if `indexes` is NULL, on a socket of its own, so a child may
 * call it. Settings are read for the links that have an address, a neighbour or IP configuration.
 */
bool ip_survey(const struct store *store, const int *indexes, size_t count, struct ip_table *table,
               struct error *error);

/* ipchange.c */

bool kernel_add_address(struct kernel *kernel, const struct link_info *link,
                        const struct ip_address *address, struct error *error);

/* What may go along with an address. Either may be NULL. */
struct expendable {
    const struct ip_config *ours; /* its neighbours */
    const struct buf *saved; /* for an undo: any neighbour, and the routes that it will put back */
};

/*
 * Refused with in-use if the kernel would take along any other route or permanent neighbour. An
 * address that is not there is no error.
 */
bool kernel_remove_address(struct kernel *kernel, const struct link_info *link,
                           const struct ip_address *address, struct expendable expendable,
                           struct error *error);

bool kernel_set_neighbour(struct kernel *kernel, const struct link_info *link,
                          const struct ip_neighbour *neighbour, struct error *error);
bool kernel_remove_neighbour(struct kernel *kernel, const struct link_info *link,
                             const struct ip *ip, struct error *error);

/* snapshot.c: what a link is about to lose, in a form that only kernel_restore reads. */

enum saved_part { SAVE_ADDRESSES = 1, SAVE_NEIGHBOURS = 2, SAVE_ROUTES = 4, SAVE_ALL = 7 };

/* `only` picks one address or neighbour, unless it is NULL. */
void kernel_save(struct kernel *kernel, int index, unsigned parts, const struct ip *only,
                 struct buf *saved);

/* Puts back what it can: on the link with the index `to`, if that has taken the place of `from`. */
void kernel_restore(struct kernel *kernel, const struct buf *saved, int from, int to);

/* Gives the saved addresses, which are still there, their saved lifetimes or endless ones. */
bool kernel_renew(struct kernel *kernel, const struct buf *saved, bool forever, const char *link,
                  struct error *error);

#endif
