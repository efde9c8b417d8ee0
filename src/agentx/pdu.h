/*
 * AgentX PDUs (RFC 2741), through the codec in Net-SNMP's agent library.
 *
 * We use its codec and not its subagent. That one waits for the master in open, register, ping and
 * close, writes with blocking calls, and only logs a refused registration.
 */
#ifndef IFYANG_AGENTX_PDU_H
#define IFYANG_AGENTX_PDU_H

#include <stdbool.h>

#include "util/buf.h"
#include "util/netsnmp.h"

enum agentx_type {
    AGENTX_OPEN = 1,
    AGENTX_CLOSE = 2,
    AGENTX_REGISTER = 3,
    AGENTX_GET = 5,
    AGENTX_GET_NEXT = 6,
    AGENTX_GET_BULK = 7,
    AGENTX_TEST_SET = 8,
    AGENTX_COMMIT_SET = 9,
    AGENTX_UNDO_SET = 10,
    AGENTX_CLEANUP_SET = 11,
    AGENTX_NOTIFY = 12,
    AGENTX_PING = 13,
    AGENTX_ADD_AGENT_CAPS = 16,
    AGENTX_RESPONSE = 18,
};

enum agentx_error {
    AGENTX_NOT_OPEN = 257,
    AGENTX_DUPLICATE_REGISTRATION = 263,
    AGENTX_PARSE_ERROR = 266,
    AGENTX_PROCESSING_ERROR = 268,
};

#define AGENTX_HEADER_SIZE 20

/* Net-SNMP parses nothing larger, in either role. */
#define AGENTX_MAX_SIZE 65536

/* Free it with snmp_free_pdu. */
netsnmp_pdu *pdu_new(enum agentx_type type);

/* The whole size of the PDU that starts with this header; 0 if it is not AgentX. */
size_t pdu_size(const void *header);

/* If it cannot be parsed, `*ok` is false and the result has only the header's fields. */
netsnmp_pdu *pdu_decode(void *data, size_t size, bool *ok);

/* Appends the PDU, unless the master could not parse one of its size. */
bool pdu_encode(netsnmp_pdu *pdu, struct buf *out);

netsnmp_variable_list *pdu_add(netsnmp_pdu *pdu, const oid *name, size_t length);

/* Turns a request into a response that has no varbinds. */
void pdu_set_error(netsnmp_pdu *pdu, int error, int index);

#endif
