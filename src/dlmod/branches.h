/* Where ifyangd registers its subtrees, and whether a request is about them. */
#ifndef IFYANG_DLMOD_BRANCHES_H
#define IFYANG_DLMOD_BRANCHES_H

#include "dlmod/agent.h"
#include "mib/list.h"

/* A line of mib/list.h. */
struct served_branch {
    struct branch branch;
    size_t mib_length;
    enum mib_claim claim;
};

#define COUNT_BRANCH(...) 0,
enum { BRANCHES = sizeof((char[]){ MIB_BRANCHES(COUNT_BRANCH) }) };

/* In the order of their OIDs. */
extern const struct served_branch branches[BRANCHES];

/* Whether the name is in one of the MIBs that the branches are of, or is the root of one. */
bool branches_hold(const oid *name, size_t length);

/* Whether a GETNEXT of this name may come to one of the branches. */
bool branches_follow(const netsnmp_variable_list *variable);

/* Whether the caller's view has any of them. */
bool branches_are_in_view(netsnmp_pdu *pdu);

/* Whether the request asks for our objects, and does not merely run into them from another MIB. */
bool branches_are_asked_for(const netsnmp_request_info *request, netsnmp_pdu *pdu);

#endif
