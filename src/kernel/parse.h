/*
 * Reads rtnetlink link messages. libnl-route's link objects would cost four times the time, and
 * they refuse statistics of a size that they were not built for.
 */
#ifndef IFYANG_KERNEL_PARSE_H
#define IFYANG_KERNEL_PARSE_H

#include <linux/netlink.h>

#include "store/store.h"

/* RTM_NEWLINK or RTM_DELLINK. False if it is malformed, or is about a bridge port's role. */
bool parse_link(struct nlmsghdr *message, uint64_t owner, struct link_report *report);

/* For a link whose parent is elsewhere: the id of that namespace, and the parent's index in it. */
bool parse_far_parent(struct nlmsghdr *message, int *namespace, int *parent);

/* RTM_NEWADDR or RTM_DELADDR. False unless the address reaches beyond its link, and is usable. */
bool parse_address(struct nlmsghdr *message, int *index, struct address_change *change);

/* RTM_NEWLINK, of which libnl-route 3.7 gives out no IPv6 setting. */
bool parse_ip_settings(struct nlmsghdr *message, struct ip_settings *settings);

/* RTM_NEWSTATS. Returns the index of its link, or 0 if it is malformed. */
int parse_stats(struct nlmsghdr *message, struct counters *counters, struct ethernet *ethernet);

#endif
