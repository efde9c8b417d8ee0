#include "dlmod/held.h"

#include "dlmod/answer.h"
#include "dlmod/branches.h"
#include "dlmod/builtins.h"

/* Exported by libnetsnmp, which installs no header for it; configure checks for it. */
extern struct session_list *Sessions;

/* Past this the oldest is dropped, whose poller has most likely given up or asked again. */
#define MAX_HELD 256

struct read {
    netsnmp_session *session;
    netsnmp_pdu *pdu;
};

static bool holding;
static struct read reads[MAX_HELD];
static size_t first, count;

static struct read take_oldest(void)
{
    struct read read = reads[first];

    first = (first + 1) % MAX_HELD;
    count--;
    return read;
}

/*
 * A connection may close meanwhile, and a query of snmpd's own stops the alarms that end the wait.
 * snmpd also passes on a request that has failed authentication, to send a trap about it.
 */
static bool can_be_held(netsnmp_session *session, const netsnmp_pdu *pdu)
{
    const netsnmp_transport *transport = snmp_sess_transport(snmp_sess_pointer(session));

    return (pdu->command == SNMP_MSG_GET || pdu->command == SNMP_MSG_GETNEXT ||
            pdu->command == SNMP_MSG_GETBULK) &&
           pdu->transid && !session->s_snmp_errno && transport &&
           !(transport->flags & (NETSNMP_TRANSPORT_FLAG_STREAM | NETSNMP_TRANSPORT_FLAG_TUNNELED));
}

/*
 * The access check also gives a community's request its context. It counts a wrong community, and
 * snmpd will count that again in its own check.
 */
static bool is_admitted(netsnmp_pdu *pdu)
{
    unsigned before = snmp_get_statistic(STAT_SNMPINBADCOMMUNITYNAMES);
    bool admitted = check_access(pdu) == 0;

    if (snmp_get_statistic(STAT_SNMPINBADCOMMUNITYNAMES) != before)
        snmp_increment_statistic_by(STAT_SNMPINBADCOMMUNITYNAMES, -1);
    return admitted;
}

static bool is_for_us(netsnmp_pdu *pdu)
{
    const netsnmp_variable_list *variable = pdu->variables;

    while (variable && !builtins_cover(variable->name, variable->name_length))
        variable = variable->next_variable;
    return variable && is_admitted(pdu) && !pdu->contextNameLen && branches_are_in_view(pdu);
}

static bool hold(netsnmp_session *session, netsnmp_pdu *pdu)
{
    netsnmp_pdu *copy = can_be_held(session, pdu) && is_for_us(pdu) ? snmp_clone_pdu(pdu) : NULL;

    if (!copy)
        return false;
    if (count == MAX_HELD)
        snmp_free_pdu(take_oldest().pdu);
    reads[(first + count++) % MAX_HELD] = (struct read){ session, copy };
    return true;
}

/* Only the first of our values is known, and an agent may give fewer repetitions (RFC 3416 4.2.3).
 */
static void limit_repetitions(netsnmp_pdu *pdu)
{
    for (const netsnmp_variable_list *at = pdu->variables; at; at = at->next_variable) {
        if (pdu->max_repetitions > 1 && branches_follow(at) &&
            !branches_hold(at->name, at->name_length))
            pdu->max_repetitions = 1;
    }
}

static int on_packet(int operation, netsnmp_session *session, int id, netsnmp_pdu *pdu, void *magic)
{
    if (operation == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE) {
        if (holding && hold(session, pdu))
            return 1;
        if (pdu->command == SNMP_MSG_GETBULK && (holding || answer_is_overdue()))
            limit_repetitions(pdu);
        /* snmpd's own queries all have the id 0, but it tells by the id whether a request is still
         * there when a subagent answers or fails. So does answer.c, for when a request begins. */
        if (!pdu->transid)
            pdu->transid = snmp_get_next_transid();
    }
    return handle_snmp_packet(operation, session, id, pdu, magic);
}

/* This stays after an unload, so the module is linked never to be unmapped. */
void held_install(void)
{
    for (const struct session_list *at = Sessions; at; at = at->next) {
        if (at->session && at->session->callback == handle_snmp_packet)
            at->session->callback = on_packet;
    }
}

void held_set_holding(bool value)
{
    holding = value;
}

void held_release(void)
{
    while (count && !holding) {
        struct read read = take_oldest();

        if (snmp_sess_pointer(read.session)) {
            read.session->s_snmp_errno = 0; /* which is about the last packet that came */
            on_packet(NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE, read.session, (int)read.pdu->reqid,
                      read.pdu, NULL);
        }
        snmp_free_pdu(read.pdu);
    }
}
