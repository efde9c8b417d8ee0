#include "dlmod/notification_log.h"

#include "dlmod/agent.h"

#include <net-snmp/agent/agent_callbacks.h>

/* Of nlmLogTime and the like. */
#define COLUMN_LENGTH 12

static const struct branch log_mib = MIB_2_BRANCH(92);
static const struct branch if_x_table = MIB_2_BRANCH(31, 1, 1);
static const struct branch link_traps = { { 1, 3, 6, 1, 6, 3, 1, 1, 5 }, 9 };

static bool is_used;    /* someone has read or set one of its objects */
static bool is_stopped; /* by us, for the trap that is being sent */

/* A walk that only passes through always comes from an instance, and never from a column. */
static int before_reader(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                         netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    bool walks = info->mode == MODE_GETNEXT || info->mode == MODE_GETBULK;

    for (const netsnmp_variable_list *at = info->asp->orig_pdu->variables; at;
         at = at->next_variable) {
        is_used |=
            branch_holds(&log_mib, at->name, at->name_length) &&
            (!walks || (at->name_length <= COLUMN_LENGTH && at->name[at->name_length - 1] != 0));
    }
    return netsnmp_call_next_handler(handler, registration, info, requests);
}

static bool watch_reader(netsnmp_subtree *subtree)
{
    if (subtree->session || !branch_holds(&log_mib, subtree->name_a, subtree->namelen))
        return false;
    subtree_inject(subtree, "ifyang-log", before_reader);
    return true;
}

/* snmpd's own linkUp and linkDown have no varbind of ifXTable. */
static bool is_ours(const netsnmp_pdu *trap)
{
    bool is_link_trap = trap->command == SNMP_MSG_TRAP && (trap->trap_type == SNMP_TRAP_LINKDOWN ||
                                                           trap->trap_type == SNMP_TRAP_LINKUP);
    bool has_name = false;

    for (const netsnmp_variable_list *at = trap->variables; at; at = at->next_variable) {
        is_link_trap |= at->type == ASN_OBJECT_ID &&
                        branch_holds(&link_traps, at->val.objid, at->val_len / sizeof(oid));
        has_name |= branch_holds(&if_x_table, at->name, at->name_length);
    }
    return is_link_trap && has_name;
}

static void set_stopped(bool value)
{
    if (value != is_stopped)
        netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_APP_DONT_LOG, value);
    is_stopped = value;
}

static int before_trap(int major, int minor, void *trap, void *context)
{
    set_stopped(!is_used && is_ours(trap) &&
                !netsnmp_ds_get_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_APP_DONT_LOG));
    return SNMPERR_SUCCESS;
}

static int after_trap(int major, int minor, void *trap, void *context)
{
    set_stopped(false);
    return SNMPERR_SUCCESS;
}

static const int occasions[] = { SNMPD_CALLBACK_SEND_TRAP1, SNMPD_CALLBACK_SEND_TRAP2 };

void notification_log_bypass(void)
{
    branch_visit("", &log_mib, watch_reader);
    for (size_t i = 0; i < COUNT_OF(occasions); i++) {
        netsnmp_register_callback(SNMP_CALLBACK_APPLICATION, occasions[i], before_trap, NULL,
                                  NETSNMP_CALLBACK_HIGHEST_PRIORITY);
        netsnmp_register_callback(SNMP_CALLBACK_APPLICATION, occasions[i], after_trap, NULL,
                                  NETSNMP_CALLBACK_LOWEST_PRIORITY);
    }
}

void notification_log_restore(void)
{
    for (size_t i = 0; i < COUNT_OF(occasions); i++) {
        snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, occasions[i], before_trap, NULL, 1);
        snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, occasions[i], after_trap, NULL, 1);
    }
}
