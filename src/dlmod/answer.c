#include "dlmod/answer.h"

#include "dlmod/last_known.h"
#include "dlmod/subagents.h"

static struct name to_page_name(const oid *name, size_t length, uint32_t subs[MAX_OID_LEN])
{
    length = length < MAX_OID_LEN ? length : MAX_OID_LEN;
    for (size_t i = 0; i < length; i++)
        subs[i] = (uint32_t)name[i];
    return (struct name){ subs, length };
}

static size_t to_oid(const struct page_record *record, oid name[MAX_OID_LEN])
{
    struct name narrowed = record_name(record);

    for (size_t i = 0; i < narrowed.length; i++)
        name[i] = narrowed.subs[i];
    return narrowed.length;
}

static void set_value(netsnmp_variable_list *variable, const struct page_record *record)
{
    const void *value = record_value(record);
    long aligned[2]; /* a Counter64 or the null OID, at most */

    if (record->type != ASN_OCTET_STR)
        value = memcpy(aligned, value, record->value_length);
    snmp_set_var_typed_value(variable, record->type, value, record->value_length);
}

static bool find(struct cache *cache, const netsnmp_request_info *request, bool inclusive,
                 const struct page_record **found)
{
    const netsnmp_variable_list *variable = request->requestvb;
    const netsnmp_subtree *subtree = request->subtree;
    uint32_t root[MAX_OID_LEN];
    uint32_t from[MAX_OID_LEN];
    struct lookup lookup = { .root = to_page_name(subtree->name_a, subtree->namelen, root) };
    bool before = request_precedes_subtree(request);

    lookup.from = before ? to_page_name(subtree->start_a, subtree->start_len, from)
                         : to_page_name(variable->name, variable->name_length, from);
    lookup.inclusive = inclusive || before;
    lookup.session = (uint32_t)subtree->session->sessid;
    return cache_find(cache, &lookup, found);
}

/* Which kind of "no such" it is, the daemon knows best. */
static bool answer_get(struct cache *cache, netsnmp_request_info *request)
{
    netsnmp_variable_list *variable = request->requestvb;
    const struct page_record *record;
    oid name[MAX_OID_LEN];

    if (!find(cache, request, true, &record) || !record ||
        snmp_oid_compare(name, to_oid(record, name), variable->name, variable->name_length) != 0)
        return false;
    set_value(variable, record);
    return true;
}

enum step { UNKNOWN, AT_END, STEPPED };

/* SNMPv1 has no Counter64, and a column has one type, so all of it can be passed at once. */
static void pass_column(netsnmp_request_info *request, oid name[MAX_OID_LEN], size_t length)
{
    size_t column = request->subtree->namelen + 1U; /* after the table and its entry */

    if (length <= column + 1)
        return;
    name[column + 1] = UINT32_MAX;
    snmp_set_var_objid(request->requestvb, name, column + 2);
}

/* At the end the varbind is left as it is, which makes snmpd go on to the next subtree. */
static enum step step(struct cache *cache, netsnmp_request_info *request, netsnmp_pdu *pdu,
                      bool all_in_view)
{
    const struct page_record *record;
    oid name[MAX_OID_LEN];
    size_t length;

    for (;;) {
        if (!find(cache, request, request->inclusive, &record))
            return UNKNOWN;
        request->inclusive = 0;
        length = record ? to_oid(record, name) : 0;
        if (!record ||
            snmp_oid_compare(name, length, request->range_end, request->range_end_len) >= 0)
            return AT_END;
        snmp_set_var_objid(request->requestvb, name, length);
        /* snmpd checks only the first repetitions of a call against the view, so we do it. */
        if (all_in_view || in_a_view(name, &length, pdu, record->type) == VACM_SUCCESS)
            break;
        if (pdu->version == SNMP_VERSION_1 && record->type == ASN_COUNTER64)
            pass_column(request, name, length);
    }
    set_value(request->requestvb, record);
    return STEPPED;
}

/*
 * snmpd goes over all the varbinds so far between two calls, so filling many repetitions in one is
 * what makes us faster than its own tables. The last is left for another call, since that round is
 * also where it trims a response that has grown too large.
 */
static bool answer_next(struct cache *cache, netsnmp_request_info *request,
                        const netsnmp_agent_request_info *info)
{
    netsnmp_request_info *rest = request->next;
    netsnmp_pdu *pdu = info->asp->pdu;
    int asked = request->repeat;
    bool all_in_view = asked && pdu->version != SNMP_VERSION_1 &&
                       netsnmp_acm_check_subtree(pdu, request->subtree->name_a,
                                                 request->subtree->namelen) == VACM_SUCCESS;
    enum step result;

    request->next = NULL;
    while ((result = step(cache, request, pdu, all_in_view)) == STEPPED &&
           info->mode == MODE_GETBULK) {
        netsnmp_bulk_to_next_fix_requests(request);
        if (request->requestvb->type != ASN_PRIV_RETRY || request->repeat == 0)
            break;
        request->requestvb->type = ASN_NULL; /* as snmpd would before calling again */
    }
    request->next = rest;
    if (result != UNKNOWN || request->repeat == asked)
        return result != UNKNOWN;
    /* AgentX must take over in a call of its own, or its value could escape the check of the view.
     */
    request->requestvb->type = ASN_PRIV_RETRY;
    return true;
}

/* A frozen daemon must not hold up the end of another MIB's walk. */
static bool answer_in_its_place(const struct cache *cache, netsnmp_request_info *request,
                                netsnmp_pdu *pdu)
{
    return cache->overdue && request->repeat == 0 && !pdu->contextNameLen &&
           !branches_are_asked_for(request, pdu) && last_known_answer(request, pdu);
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    const netsnmp_session *session = requests->subtree->session;
    struct subagent *subagent = session && MODE_IS_GET(info->mode) ? subagents_get(session) : NULL;

    if (subagent && info->asp->pdu->transid != subagent->transaction) {
        subagent->transaction = info->asp->pdu->transid;
        cache_revalidate(&subagent->cache);
    }
    while (subagent && requests && requests->subtree->session == session &&
           (info->mode == MODE_GET
                ? answer_get(&subagent->cache, requests)
                : answer_next(&subagent->cache, requests, info) ||
                      answer_in_its_place(&subagent->cache, requests, info->asp->pdu)))
        requests = requests->next;
    return requests ? netsnmp_call_next_handler(handler, registration, info, requests)
                    : SNMP_ERR_NOERROR;
}

bool answer_adopt(netsnmp_subtree *subtree)
{
    if (!session_is_ours(subtree->session))
        return false;
    subtree_inject(subtree, "ifyang", handle);
    subagents_get(subtree->session);
    return true;
}

/* The first of the default context's subtrees in this branch that is ours and in effect, or NULL.
 */
static netsnmp_subtree *next_of_ours(const struct branch *branch, netsnmp_subtree *subtree)
{
    while (subtree && branch_meets(branch, subtree) && !session_is_ours(subtree->session))
        subtree = subtree->next;
    return subtree && branch_meets(branch, subtree) ? subtree : NULL;
}

static netsnmp_subtree *first_of_ours(const struct branch *branch)
{
    return next_of_ours(branch, netsnmp_subtree_find(branch->name, branch->length, NULL, ""));
}

static struct cache *revalidated_cache(const netsnmp_subtree *subtree)
{
    struct subagent *subagent = subtree ? subagents_get(subtree->session) : NULL;

    if (subagent)
        cache_revalidate(&subagent->cache);
    return subagent ? &subagent->cache : NULL;
}

bool answer_is_overdue(void)
{
    static const struct branch interfaces = MIB_2_BRANCH(2);
    const struct cache *cache =
        subagents_any_overdue() ? revalidated_cache(first_of_ours(&interfaces)) : NULL;

    return cache && cache->overdue;
}

static bool refresh_first_value(size_t position)
{
    const struct branch *branch = &branches[position].branch;
    netsnmp_variable_list start = { .name = (oid *)branch->name, .name_length = branch->length };
    netsnmp_request_info request = { .requestvb = &start, .subtree = first_of_ours(branch) };
    struct cache *cache = revalidated_cache(request.subtree);
    const struct page_record *record = NULL;
    netsnmp_variable_list *value = NULL;
    oid name[MAX_OID_LEN];

    for (; cache && request.subtree && !record;
         request.subtree = next_of_ours(branch, request.subtree->next)) {
        if (!find(cache, &request, true, &record))
            return false;
    }
    if (record && record->type != ASN_COUNTER && record->type != ASN_COUNTER64 &&
        snmp_varlist_add_variable(&value, name, to_oid(record, name), ASN_NULL, NULL, 0))
        set_value(value, record);
    last_known_set(position, value);
    return true;
}

bool answer_refresh_last_known(void)
{
    bool ok = true;

    for (size_t branch = 0; ok && branch < BRANCHES; branch++)
        ok = refresh_first_value(branch);
    return ok;
}
