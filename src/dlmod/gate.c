#include "dlmod/gate.h"

#include <net-snmp/library/vacm.h>

/* Exported by libnetsnmpagent, which installs no header for them; configure checks for them. */
extern netsnmp_agent_session *netsnmp_processing_set;
int netsnmp_reassign_requests(netsnmp_agent_session *asp);
int handle_var_requests(netsnmp_agent_session *asp);

#define NAME "ifyang-gate"
#define MAX_WAITING 256

/* In a request's `delegated`, where other handlers put 1. */
#define AT_THE_GATE 2

const struct branch gate_branches[GATE_BRANCHES] = {
    MIB_2_BRANCH(2, 1),
    MIB_2_BRANCH(2, 2),
    MIB_2_BRANCH(31, 1),
    MIB_2_BRANCH(77, 1),
    { { 1, 2, 840, 10006, 300, 43 }, 6 },
};

static bool shut;
static netsnmp_agent_session *waiting[MAX_WAITING];

/* snmpd calls this when the request ends, which it may do for reasons of its own. */
static void vacate(void *slot)
{
    *(netsnmp_agent_session **)slot = NULL;
}

/*
 * An internal query stops the alarms that would end its wait, and a SET would wait behind the read.
 * And snmpd keeps a request whose connection has closed, so its answer could go to the next caller.
 */
static bool may_wait(const netsnmp_agent_request_info *info)
{
    const netsnmp_transport *transport = snmp_sess_transport(snmp_sess_pointer(info->asp->session));

    return !request_is_internal(info) && !netsnmp_processing_set && transport &&
           !(transport->flags & NETSNMP_TRANSPORT_FLAG_STREAM);
}

static bool take_slot(netsnmp_agent_request_info *info)
{
    if (netsnmp_agent_get_list_data(info, NAME))
        return true;
    for (size_t i = 0; i < MAX_WAITING; i++) {
        if (!waiting[i]) {
            waiting[i] = info->asp;
            netsnmp_agent_add_list_data(info, netsnmp_create_data_list(NAME, &waiting[i], vacate));
            return true;
        }
    }
    return false;
}

/* A GETNEXT may end anywhere in its subtree, unless the caller's view hides all of ours. */
static bool is_for_us(const netsnmp_request_info *request, const netsnmp_agent_request_info *info)
{
    const netsnmp_variable_list *variable = request->requestvb;
    bool meets = false;
    bool visible = false;

    for (size_t i = 0; i < GATE_BRANCHES; i++) {
        struct branch branch = gate_branches[i];

        meets |=
            info->mode == MODE_GETNEXT || info->mode == MODE_GETBULK
                ? branch_meets(&branch, request->subtree) && !branch_is_behind(&branch, variable)
                : branch_holds(&branch, variable->name, variable->name_length);
        visible |=
            netsnmp_acm_check_subtree(info->asp->pdu, branch.name, branch.length) != VACM_NOTINVIEW;
    }
    return meets && visible;
}

static bool any_is_for_us(const netsnmp_request_info *request,
                          const netsnmp_agent_request_info *info)
{
    while (request && !is_for_us(request, info))
        request = request->next;
    return request;
}

static int stop_read(netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    if (!may_wait(info) || !take_slot(info))
        return netsnmp_request_set_error(requests, SNMP_ERR_GENERR);
    netsnmp_handler_mark_requests_as_delegated(requests, AT_THE_GATE);
    return SNMP_ERR_NOERROR;
}

/* The mark keeps the SET's later phases, too, from handlers that never saw its first. */
static int stop_set(netsnmp_request_info *requests)
{
    netsnmp_request_add_list_data(requests, netsnmp_create_data_list(NAME, requests, NULL));
    return netsnmp_request_set_error(requests, SNMP_ERR_RESOURCEUNAVAILABLE);
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    bool reads = MODE_IS_GET(info->mode);

    if (shut && (reads || info->mode == MODE_SET_RESERVE1) && any_is_for_us(requests, info))
        return reads ? stop_read(info, requests) : stop_set(requests);
    if (!reads && netsnmp_request_get_list_data(requests, NAME))
        return SNMP_ERR_NOERROR;
    return netsnmp_call_next_handler(handler, registration, info, requests);
}

/* A name that is longer than any of ours, as a `pass` on ifAlias has, wins over us anyway.
 * So does anything within IEEE8023-LAG-MIB. */
static bool install(netsnmp_subtree *subtree)
{
    if (subtree->session || subtree->namelen > COUNT_OF(gate_branches[0].name) ||
        branch_holds(&gate_branches[GATE_LAG], subtree->name_a, subtree->namelen))
        return false;
    subtree_inject(subtree, NAME, handle);
    return true;
}

void gate_install(void)
{
    for (size_t i = 0; i < GATE_BRANCHES; i++)
        branch_visit("", &gate_branches[i], install);
}

void gate_set_shut(bool value)
{
    shut = value;
}

/* A registration since the request came may have hidden its subtree, or split it and freed its end.
 */
static void relocate(netsnmp_request_info *request)
{
    const netsnmp_variable_list *variable = request->requestvb;
    const netsnmp_subtree *old = request->subtree;
    netsnmp_subtree *now =
        request_precedes_subtree(request)
            ? netsnmp_subtree_find(old->start_a, old->start_len, NULL, "")
            : netsnmp_subtree_find(variable->name, variable->name_length, NULL, "");

    request->subtree = now ? now : request->subtree;
    request->range_end = request->subtree->end_a;
    request->range_end_len = request->subtree->end_len;
}

/* snmpd goes on with a GETNEXT by itself, but takes a GET that no longer waits for finished. */
static void release(netsnmp_agent_session *asp)
{
    netsnmp_request_info *end = asp->requests + asp->vbcount;
    bool failed = false;

    for (const netsnmp_request_info *request = asp->requests; request < end; request++) {
        if (request->delegated && request->delegated != AT_THE_GATE)
            return;
        failed |= request->status != SNMP_ERR_NOERROR;
    }
    netsnmp_agent_remove_list_data(asp->reqinfo, NAME);
    for (netsnmp_request_info *request = asp->requests; request < end; request++) {
        if (request->subtree)
            relocate(request);
        if (request->delegated)
            request->requestvb->type = ASN_PRIV_RETRY;
        request->delegated = 0;
    }
    if (asp->mode != MODE_GET || failed)
        return;
    netsnmp_reassign_requests(asp);
    handle_var_requests(asp);
    snmp_replace_var_types(asp->pdu->variables, ASN_NULL, SNMP_NOSUCHINSTANCE);
}

void gate_drop_all(void)
{
    for (size_t i = 0; i < MAX_WAITING; i++) {
        if (waiting[i])
            netsnmp_remove_and_free_agent_snmp_session(waiting[i]);
    }
}

bool gate_tend(void)
{
    bool any = false;

    for (size_t i = 0; i < MAX_WAITING; i++) {
        if (waiting[i] && !shut)
            release(waiting[i]);
        any |= waiting[i] != NULL;
    }
    return any;
}
