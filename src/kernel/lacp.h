/* The two ends of a member's LACP, which only /proc/net/bonding has. */
#ifndef IFYANG_KERNEL_LACP_H
#define IFYANG_KERNEL_LACP_H

#include "report/link.h"

/* Fills in member->bonding.details. */
void lacp_add_details(const struct link_report *bond, struct link_report *member);

/* Takes the parties of one member from the file's text. False if they are not all there. */
bool lacp_parse(const char *text, const char *raw_name, struct member_details *details);

#endif
