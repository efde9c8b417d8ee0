/* Keeps the addresses that others give a link as its source addresses, with ours behind them. */
#ifndef IFYANG_RECONCILE_SOURCE_H
#define IFYANG_RECONCILE_SOURCE_H

#include "store/ip.h"

/*
 * In each, `found` is about one link and `ours` is its configuration. Of others' addresses, a lease
 * always counts, and one without a lifetime only if it is taken to be `from_manager`.
 */

/* The kernel prefers the oldest IPv4 address. Whether one of ours is ahead of someone else's. */
bool source_ipv4_is_taken(const struct ip_table *found, const struct ip_config *ours,
                          bool from_manager);

/* It prefers the newest IPv6 address. Whether adding this one would put it ahead of another's. */
bool source_ipv6_would_be_taken(const struct ip_table *found, const struct ip_config *ours,
                                const struct ip_config *were_ours, bool from_manager,
                                const struct ip *ip);

#endif
