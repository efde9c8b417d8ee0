#include "dlmod/builtins.h"

#include "dlmod/last_known.h"

#define NAME "ifyang-builtins"

static bool hidden;

/* snmpd fills the gaps between registrations with pieces of one whose name is just "iso". */
static bool is_gap(const netsnmp_subtree *subtree)
{
    return subtree->namelen == 1;
}

static bool any_is_for_us(const netsnmp_request_info *request, netsnmp_pdu *pdu)
{
    while (request && !branches_are_asked_for(request, pdu))
        request = request->next;
    return request;
}

/*
 * held.c keeps the reads of our objects from getting here, unless they cannot be held or were under
 * way when the daemon went. The same goes for a GETBULK with several repetitions. Without a last
 * known value a GETNEXT is left as it is, which makes snmpd go on to the next subtree.
 */
static int answer_read(netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    if (any_is_for_us(requests, info->asp->pdu))
        return netsnmp_request_set_error(requests, SNMP_ERR_GENERR);
    for (netsnmp_request_info *request = requests; request; request = request->next) {
        if (last_known_answer(request, info->asp->pdu) && request->repeat > 0)
            return netsnmp_request_set_error(request, SNMP_ERR_GENERR);
    }
    return SNMP_ERR_NOERROR;
}

/* The mark keeps the SET's later phases, too, from handlers that never saw its first. */
static int refuse_set(netsnmp_request_info *requests)
{
    netsnmp_request_add_list_data(requests, netsnmp_create_data_list(NAME, requests, NULL));
    return netsnmp_request_set_error(requests, SNMP_ERR_RESOURCEUNAVAILABLE);
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    if (hidden && (info->mode == MODE_GETNEXT || info->mode == MODE_GETBULK))
        return answer_read(info, requests);
    if (hidden && (info->mode == MODE_GET || info->mode == MODE_SET_RESERVE1) &&
        any_is_for_us(requests, info->asp->pdu))
        return info->mode == MODE_GET ? answer_read(info, requests) : refuse_set(requests);
    if (!MODE_IS_GET(info->mode) && netsnmp_request_get_list_data(requests, NAME))
        return SNMP_ERR_NOERROR;
    return netsnmp_call_next_handler(handler, registration, info, requests);
}

/* A name that is longer than any of ours, as a `pass` on ifAlias has, wins over us anyway. */
static bool install(netsnmp_subtree *subtree)
{
    if (subtree->session || subtree->namelen > COUNT_OF(branches[0].branch.name) ||
        !(is_gap(subtree) || branches_hold(subtree->name_a, subtree->namelen)))
        return false;
    subtree_inject(subtree, NAME, handle);
    return true;
}

void builtins_install(void)
{
    for (size_t i = 0; i < BRANCHES; i++)
        branch_visit("", &branches[i].branch, install);
}

void builtins_set_hidden(bool value)
{
    hidden = value;
}

/* A daemon that has registered only some of its subtrees is still awaited. */
bool builtins_cover(const oid *name, size_t length)
{
    const netsnmp_subtree *subtree =
        branches_hold(name, length) ? netsnmp_subtree_find(name, length, NULL, "") : NULL;

    return subtree && subtree->reginfo &&
           (netsnmp_find_handler_by_name(subtree->reginfo, NAME) ||
            session_is_ours(subtree->session));
}
