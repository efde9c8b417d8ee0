#include "dlmod/agent_addr.h"

#include "dlmod/agent.h"
#include "util/text.h"

#include <net-snmp/agent/agent_callbacks.h>

/* As v1trapaddress, it keeps snmpd from searching. */
#define PLACEHOLDER "0.0.0.0"

/* snmpTargetParamsMPModel, which has a row for each receiver, and is 0 for SNMPv1. */
static const oid models[] = { 1, 3, 6, 1, 6, 3, 12, 1, 3, 1, 2 };

static bool taken_over;

static const char *configured_address(void)
{
    return netsnmp_ds_get_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_TRAP_ADDR);
}

/* NULL unless snmpd itself serves that column. */
static netsnmp_subtree *find_models(void)
{
    netsnmp_subtree *subtree = netsnmp_subtree_find(models, COUNT_OF(models), NULL, "");

    return subtree && !subtree->session &&
                   netsnmp_oid_equals(subtree->name_a, subtree->namelen, models,
                                      COUNT_OF(models)) == 0
               ? subtree
               : NULL;
}

/* Receivers can be added by SET, so this looks each time. */
static bool may_have_v1_receiver(void)
{
    netsnmp_variable_list variable = { 0 };
    netsnmp_agent_request_info info = { .mode = MODE_GETNEXT };
    netsnmp_request_info request = { .requestvb = &variable,
                                     .agent_req_info = &info,
                                     .subtree = find_models() };
    bool found = !request.subtree;

    snmp_set_var_objid(&variable, models, COUNT_OF(models));
    while (!found) {
        snmp_set_var_typed_value(&variable, ASN_NULL, NULL, 0);
        netsnmp_call_handlers(request.subtree->reginfo, &info, &request);
        if (variable.type != ASN_INTEGER)
            break;
        found = *variable.val.integer == SNMP_VERSION_1;
    }
    snmp_free_var_internals(&variable);
    return found;
}

static int before_v1_trap(int major, int minor, void *argument, void *context)
{
    netsnmp_pdu *trap = argument;

    if (may_have_v1_receiver())
        memcpy(trap->agent_addr, &(in_addr_t){ get_myaddr() }, sizeof trap->agent_addr);
    return SNMPERR_SUCCESS;
}

/* Without its notification tables, snmpd sends traps before any callback could mend them. */
void agent_addr_take_over(void)
{
    if (taken_over || configured_address() || !find_models() ||
        snmp_callback_available(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_SEND_TRAP1) !=
            SNMPERR_SUCCESS)
        return;
    netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_TRAP_ADDR, PLACEHOLDER);
    netsnmp_register_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_SEND_TRAP1, before_v1_trap,
                              NULL, NETSNMP_CALLBACK_HIGHEST_PRIORITY);
    taken_over = true;
}

void agent_addr_hand_back(void)
{
    if (!taken_over)
        return;
    snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_SEND_TRAP1, before_v1_trap,
                             NULL, 1);
    if (text_equal(configured_address(), PLACEHOLDER))
        netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_TRAP_ADDR, NULL);
    taken_over = false;
}
