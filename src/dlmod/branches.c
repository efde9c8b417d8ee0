#include "dlmod/branches.h"

#include <net-snmp/library/vacm.h>

#define DESCRIBE(module, claim, mib_length, ...) { BRANCH_AT(__VA_ARGS__), mib_length, claim },
const struct served_branch branches[BRANCHES] = { MIB_BRANCHES(DESCRIBE) };

/* A branch of the MIB that the name is in or is the root of; or NULL. */
static const struct served_branch *branch_of(const oid *name, size_t length)
{
    for (const struct served_branch *at = branches; at < branches + BRANCHES; at++) {
        if (netsnmp_oid_is_subtree(at->branch.name, at->mib_length, name, length) == 0)
            return at;
    }
    return NULL;
}

static bool is_another_agents(netsnmp_subtree *subtree)
{
    return subtree->priority < CLAIM_YIELDS && branch_of(subtree->name_a, subtree->namelen);
}

bool branches_hold(const oid *name, size_t length)
{
    const struct served_branch *served = branch_of(name, length);

    return served &&
           (served->claim != CLAIM_YIELDS || !branch_visit("", &served->branch, is_another_agents));
}

bool branches_follow(const netsnmp_variable_list *variable)
{
    return !branch_is_behind(&branches[BRANCHES - 1].branch, variable);
}

bool branches_are_in_view(netsnmp_pdu *pdu)
{
    for (size_t i = 0; i < BRANCHES; i++) {
        struct branch branch = branches[i].branch;

        if (netsnmp_acm_check_subtree(pdu, branch.name, branch.length) != VACM_NOTINVIEW)
            return true;
    }
    return false;
}

/* snmpd moves a name that has left a subagent's range to the end of that, which may be our root. */
bool branches_are_asked_for(const netsnmp_request_info *request, netsnmp_pdu *pdu)
{
    const netsnmp_variable_list *variable = request->requestvb;

    return branches_hold(variable->name, variable->name_length) &&
           !(request->inclusive &&
             variable->name_length ==
                 branch_of(variable->name, variable->name_length)->mib_length) &&
           branches_are_in_view(pdu);
}
