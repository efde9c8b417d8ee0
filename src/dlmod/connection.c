#include "dlmod/connection.h"

#include <sys/socket.h>

/* In microseconds. snmpd adds a timeout to a tv_usec, which may have only 32 bits. */
#define LONGEST_TIMEOUT 2000000000

/*
 * A subagent gets all its time in one try. A stream loses no request, so a second copy is of no
 * use. And if snmpd sends one after it has ended the poller's request, agentx_got_response frees
 * its state for that request twice. That can be any subagent's request, if it was ifyangd that
 * went.
 */
static void forgo_retries(netsnmp_session *connection)
{
    int64_t timeout = (int64_t)connection->timeout * (connection->retries + 1);

    connection->timeout = (long)(timeout < LONGEST_TIMEOUT ? timeout : LONGEST_TIMEOUT);
    connection->retries = 0;
}

/*
 * In place of snmpd's blocking write. To snmpd, a daemon whose socket is full then looks like one
 * that has died: the write fails, and the next read finds the end. The daemon connects again.
 */
static int send_or_hang_up(netsnmp_transport *transport, const void *data, int size, void **opaque,
                           int *opaque_length)
{
    if (send(transport->sock, data, (size_t)size, MSG_DONTWAIT | MSG_NOSIGNAL) == size)
        return size;
    shutdown(transport->sock, SHUT_RDWR);
    return -1;
}

/* snmpd keeps a subagent's connection in subsession. */
void connection_guard(const netsnmp_session *registrant)
{
    netsnmp_transport *transport;

    if (!registrant || !(registrant->flags & SNMP_FLAGS_SUBSESSION))
        return;
    forgo_retries(registrant->subsession);
    transport = snmp_sess_transport(snmp_sess_pointer(registrant->subsession));
    if (transport && session_is_ours(registrant))
        transport->f_send = send_or_hang_up;
}
