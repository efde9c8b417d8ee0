#include "dlmod/agent.h"

#include "protocol/page.h"

bool branch_holds(const struct branch *branch, const oid *name, size_t length)
{
    return netsnmp_oid_is_subtree(branch->name, branch->length, name, length) == 0;
}

bool branch_meets(const struct branch *branch, const netsnmp_subtree *subtree)
{
    return branch_holds(branch, subtree->start_a, subtree->start_len) ||
           (snmp_oid_compare(subtree->start_a, subtree->start_len, branch->name, branch->length) <
                0 &&
            snmp_oid_compare(branch->name, branch->length, subtree->end_a, subtree->end_len) < 0);
}

bool branch_is_behind(const struct branch *branch, const netsnmp_variable_list *variable)
{
    return snmp_oid_compare(branch->name, branch->length, variable->name, variable->name_length) <
               0 &&
           !branch_holds(branch, variable->name, variable->name_length);
}

size_t branch_visit(const char *context, const struct branch *branch,
                    bool (*visit)(netsnmp_subtree *subtree))
{
    size_t count = 0;

    for (netsnmp_subtree *top = netsnmp_subtree_find_first(context); top; top = top->next) {
        if (!branch_meets(branch, top))
            continue;
        for (netsnmp_subtree *subtree = top; subtree; subtree = subtree->children)
            count += subtree->reginfo && visit(subtree);
    }
    return count;
}

void subtree_inject(netsnmp_subtree *subtree, const char *name, Netsnmp_Node_Handler *handler)
{
    if (!netsnmp_find_handler_by_name(subtree->reginfo, name))
        netsnmp_inject_handler(subtree->reginfo, netsnmp_create_handler(name, handler));
}

/* snmpd keeps a subagent's description in securityName. */
bool session_is_ours(const netsnmp_session *session)
{
    return session && session->securityName && strstr(session->securityName, PAGE_SUBAGENT);
}

bool request_precedes_subtree(const netsnmp_request_info *request)
{
    return snmp_oid_compare(request->requestvb->name, request->requestvb->name_length,
                            request->subtree->start_a, request->subtree->start_len) < 0;
}
