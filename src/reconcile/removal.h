/* Removes addresses, and keeps the kernel from taking what belongs to others along with them. */
#ifndef IFYANG_RECONCILE_REMOVAL_H
#define IFYANG_RECONCILE_REMOVAL_H

#include "kernel/dependents.h"
#include "kernel/ip.h"

/* What one run of removals has learnt of the kernel. Start with a zeroed one. */
struct removal {
    struct dependents dependents;
    int index;             /* of the link that the rest is about, or 0 */
    struct ip_table table; /* its addresses and settings */
    bool *removed;         /* for each of those addresses */
    size_t ipv4_count;
    bool promoted; /* a secondary address may have become a primary one since */
};

/* Call the first after any other change of an address, and the second after that of a link. */
void removal_forget_addresses(struct removal *removal);
void removal_clear(struct removal *removal);

/*
 * Stores the link's address, or NULL if there is nothing to remove. The loopback's own addresses
 * are never found, since the host cannot do without them.
 */
bool removal_find(struct removal *removal, struct kernel *kernel, const struct link_info *link,
                  const struct ip_address *address, const struct found_address **found,
                  struct error *error);

/* With a link's last IPv4 address, the kernel removes all its IPv4 routes and neighbours. */
bool removal_is_last(const struct removal *removal, const struct found_address *found);

/*
 * Fails with in-use if a route would go along. When `undoing`, only a route that needs this very
 * address counts, since the undo puts the others back.
 */
bool removal_check(struct removal *removal, struct kernel *kernel, const struct link_info *link,
                   const struct found_address *found, bool undoing, struct error *error);

/* The error for something of this kind, such as "route", that would go along. Returns false. */
bool removal_refuse(const struct link_info *link, const struct found_address *found,
                    const char *kind, const char *name, struct error *error);

bool removal_carry_out(struct removal *removal, struct kernel *kernel, const struct link_info *link,
                       const struct found_address *found, struct error *error);

#endif
