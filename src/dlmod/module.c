/*
 * ifyang.so, the accelerator that snmpd loads with `dlmod ifyang PATH`.
 *
 * It registers no OID. It steps in front of snmpd's own AgentX handler for the subtrees that
 * ifyangd has registered, and answers reads from pages. SETs, and any read that it cannot answer at
 * once, go on over AgentX, so without the module or the daemon snmpd does just what it did before.
 */
#include "dlmod/cache.h"

#include <net-snmp/agent/net-snmp-agent-includes.h>

#include <net-snmp/agent/agent_callbacks.h>

#include <sys/ioctl.h>
#include <sys/socket.h>

#include "util/alloc.h"

#define EXPORTED __attribute__((visibility("default")))
#define HANDLER_NAME "ifyang"

EXPORTED void init_ifyang(void);
EXPORTED void deinit_ifyang(void);

/* Our handlers stay in snmpd's chains after an unload, so the code is linked never to be unmapped.
 */
static bool loaded;
static struct cache cache;

static struct name narrow(const oid *name, size_t length, uint32_t subs[MAX_OID_LEN])
{
    length = length < MAX_OID_LEN ? length : MAX_OID_LEN;
    for (size_t i = 0; i < length; i++)
        subs[i] = (uint32_t)name[i];
    return (struct name){ subs, length };
}

static size_t widen(const struct page_record *record, oid name[MAX_OID_LEN])
{
    struct name narrowed = record_name(record);

    for (size_t i = 0; i < narrowed.length; i++)
        name[i] = narrowed.subs[i];
    return narrowed.length;
}

static void set_value(netsnmp_variable_list *variable, const struct page_record *record)
{
    long aligned[PAGE_MAX_VALUE / sizeof(long)];

    memcpy(aligned, record_value(record), record->value_length);
    snmp_set_var_typed_value(variable, record->type, aligned, record->value_length);
}

static bool find(const netsnmp_request_info *request, bool inclusive,
                 const struct page_record **found)
{
    const netsnmp_variable_list *variable = request->requestvb;
    const netsnmp_subtree *subtree = request->subtree;
    uint32_t root[MAX_OID_LEN];
    uint32_t from[MAX_OID_LEN];
    struct lookup lookup = { .root = narrow(subtree->name_a, subtree->namelen, root) };
    bool before = snmp_oid_compare(variable->name, variable->name_length, subtree->start_a,
                                   subtree->start_len) < 0;

    lookup.from = before ? narrow(subtree->start_a, subtree->start_len, from)
                         : narrow(variable->name, variable->name_length, from);
    lookup.inclusive = inclusive || before;
    lookup.session = (uint32_t)subtree->session->sessid;
    return cache_find(&cache, &lookup, found);
}

/* Which kind of "no such" it is, the daemon knows best. */
static bool answer_get(netsnmp_request_info *request)
{
    netsnmp_variable_list *variable = request->requestvb;
    const struct page_record *record;
    oid name[MAX_OID_LEN];

    if (!find(request, true, &record) || !record ||
        snmp_oid_compare(name, widen(record, name), variable->name, variable->name_length) != 0)
        return false;
    set_value(variable, record);
    return true;
}

enum step { UNKNOWN, AT_END, STEPPED };

/* At the end the varbind is left as it is, which makes snmpd go on to the next subtree. */
static enum step step(netsnmp_request_info *request, netsnmp_pdu *pdu)
{
    const struct page_record *record;
    oid name[MAX_OID_LEN];
    size_t length;

    /* snmpd checks only the first repetitions of a call against the caller's view, so we do it. */
    do {
        if (!find(request, request->inclusive, &record))
            return UNKNOWN;
        request->inclusive = 0;
        length = record ? widen(record, name) : 0;
        if (!record ||
            snmp_oid_compare(name, length, request->range_end, request->range_end_len) >= 0)
            return AT_END;
        snmp_set_var_objid(request->requestvb, name, length);
    } while (in_a_view(name, &length, pdu, record->type) != VACM_SUCCESS);
    set_value(request->requestvb, record);
    return STEPPED;
}

/*
 * snmpd goes over all the varbinds so far between two calls, so filling many repetitions in one is
 * what makes us faster than its own tables. The last is left for another call, since that round is
 * also where it trims a response that has grown too large.
 */
static bool answer_next(netsnmp_request_info *request, const netsnmp_agent_request_info *info)
{
    netsnmp_request_info *rest = request->next;
    int asked = request->repeat;
    enum step result;

    request->next = NULL;
    while ((result = step(request, info->asp->pdu)) == STEPPED && info->mode == MODE_GETBULK) {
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

/*
 * snmpd writes to a subagent with blocking calls, and sends each request up to six times. If the
 * daemon is frozen, all of snmpd hangs once the socket is full, so stop well short of that.
 */
static bool is_backed_up(const netsnmp_subtree *subtree)
{
    void *handle = subtree->session ? snmp_sess_pointer(subtree->session->subsession) : NULL;
    const netsnmp_transport *transport = handle ? snmp_sess_transport(handle) : NULL;
    socklen_t size = sizeof(int);
    int unread = 0;
    int room = 0;

    return transport && ioctl(transport->sock, TIOCOUTQ, &unread) == 0 &&
           getsockopt(transport->sock, SOL_SOCKET, SO_SNDBUF, &room, &size) == 0 &&
           unread > room / 12;
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    static long transaction = -1;
    bool reads = loaded && MODE_IS_GET(info->mode);

    if (reads && info->asp->pdu->transid != transaction) {
        transaction = info->asp->pdu->transid;
        cache_revalidate(&cache);
    }
    while (reads && requests && requests->subtree->session &&
           (info->mode == MODE_GET ? answer_get(requests) : answer_next(requests, info)))
        requests = requests->next;
    if (!requests)
        return SNMP_ERR_NOERROR;
    if (reads && cache.overdue && is_backed_up(requests->subtree))
        return netsnmp_request_set_error(requests, SNMP_ERR_GENERR);
    return netsnmp_call_next_handler(handler, registration, info, requests);
}

/* snmpd keeps a subagent's description in its session's securityName. */
static bool wants_handler(const netsnmp_subtree *subtree)
{
    const netsnmp_session *session = subtree->session;

    return session && session->securityName && strstr(session->securityName, PAGE_SUBAGENT) &&
           subtree->reginfo && !netsnmp_find_handler_by_name(subtree->reginfo, HANDLER_NAME);
}

/* One registration may be split over several subtrees, or be hidden under another for now. */
static int adopt_subtrees(int major, int minor, void *parameters, void *context)
{
    for (netsnmp_subtree *top = netsnmp_subtree_find_first(""); top; top = top->next) {
        for (netsnmp_subtree *subtree = top; subtree; subtree = subtree->children) {
            if (wants_handler(subtree))
                netsnmp_inject_handler(subtree->reginfo,
                                       netsnmp_create_handler(HANDLER_NAME, handle));
        }
    }
    return SNMPERR_SUCCESS;
}

static void set_socket(const char *path)
{
    cache_reset(&cache);
    free(cache.path);
    cache.path = path ? xstrdup(path) : NULL;
}

static void read_socket_setting(const char *token, char *line)
{
    char path[PATH_MAX];

    copy_nword(line, path, sizeof path);
    set_socket(path);
}

void init_ifyang(void)
{
    set_socket(DEFAULT_SOCKET);
    snmpd_register_config_handler("ifyangSocket", read_socket_setting, NULL, "PATH");
    snmp_register_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_REGISTER_OID, adopt_subtrees,
                           NULL);
    adopt_subtrees(0, 0, NULL, NULL);
    loaded = true;
}

void deinit_ifyang(void)
{
    loaded = false;
    snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_REGISTER_OID, adopt_subtrees,
                             NULL, 1);
    set_socket(NULL);
}
