#include "dlmod/last_known.h"

#include <net-snmp/library/vacm.h>

static netsnmp_variable_list *values[BRANCHES];

void last_known_set(size_t branch, netsnmp_variable_list *variable)
{
    snmp_free_varbind(values[branch]);
    values[branch] = variable;
}

static int compare(const netsnmp_variable_list *value, const oid *name, size_t length)
{
    return snmp_oid_compare(value->name, value->name_length, name, length);
}

bool last_known_answer(netsnmp_request_info *request, netsnmp_pdu *pdu)
{
    netsnmp_variable_list *variable = request->requestvb;
    const netsnmp_subtree *subtree = request->subtree;

    for (size_t i = 0; i < BRANCHES; i++) {
        netsnmp_variable_list *value = values[i];

        if (!value || compare(value, variable->name, variable->name_length) <= 0 ||
            compare(value, subtree->start_a, subtree->start_len) < 0 ||
            compare(value, subtree->end_a, subtree->end_len) >= 0 ||
            !branches_hold(value->name, value->name_length) ||
            in_a_view(value->name, &value->name_length, pdu, value->type) != VACM_SUCCESS)
            continue;
        snmp_set_var_objid(variable, value->name, value->name_length);
        snmp_set_var_typed_value(variable, value->type, value->val.string, value->val_len);
        return true;
    }
    return false;
}
