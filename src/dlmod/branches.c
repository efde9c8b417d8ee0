#include "dlmod/branches.h"

#include <net-snmp/library/vacm.h>

#include "protocol/page.h"

/* Of 1.3.6.1.2.1.2 and the like. */
#define MIB_2_ROOT_LENGTH 7

const struct branch branches[BRANCHES] = {
    { { 1, 2, 840, 10006, 300, 43 }, 6 },
    MIB_2_BRANCH(2, 1),
    MIB_2_BRANCH(2, 2),
    MIB_2_BRANCH(31, 1),
    MIB_2_BRANCH(77, 1),
};

static bool is_another_agents(netsnmp_subtree *subtree)
{
    return subtree->priority < PAGE_LAST_RESORT &&
           branch_holds(&branches[BRANCH_LAG], subtree->name_a, subtree->namelen);
}

bool branches_hold(const oid *name, size_t length)
{
    if (branch_holds(&branches[BRANCH_LAG], name, length))
        return !branch_visit("", &branches[BRANCH_LAG], is_another_agents);
    for (size_t i = BRANCH_LAG + 1; i < BRANCHES; i++) {
        if (netsnmp_oid_is_subtree(branches[i].name, MIB_2_ROOT_LENGTH, name, length) == 0)
            return true;
    }
    return false;
}

bool branches_follow(const netsnmp_variable_list *variable)
{
    return !branch_is_behind(&branches[BRANCHES - 1], variable);
}

bool branches_are_in_view(netsnmp_pdu *pdu)
{
    for (size_t i = 0; i < BRANCHES; i++) {
        struct branch branch = branches[i];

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
           !(request->inclusive && variable->name_length <= MIB_2_ROOT_LENGTH) &&
           branches_are_in_view(pdu);
}
