#include "agentx/pdu.h"

#include <arpa/inet.h>
#include <endian.h>
#include <stdint.h>

#include "util/alloc.h"

/* Exported by libnetsnmpagent, which installs no header for them; configure checks for them. */
int agentx_parse(netsnmp_session *session, netsnmp_pdu *pdu, u_char *data, size_t length);
int agentx_realloc_build(netsnmp_session *session, netsnmp_pdu *pdu, u_char **buffer, size_t *size,
                         size_t *length);

/* Net-SNMP's number for AgentX version 1; the codec reads nothing else from a session. */
#define CODEC_VERSION 193

#define FLAG_NETWORK_BYTE_ORDER 0x10

enum {
    AT_VERSION = 0,
    AT_TYPE = 1,
    AT_FLAGS = 2,
    AT_SESSION = 4,
    AT_TRANSACTION = 8,
    AT_PACKET = 12,
    AT_SIZE = 16
};

netsnmp_pdu *pdu_new(enum agentx_type type)
{
    netsnmp_pdu *pdu = xcalloc(1, sizeof *pdu);

    pdu->command = (int)type;
    return pdu;
}

static uint32_t header_word(const u_char *header, size_t at)
{
    uint32_t word;

    memcpy(&word, header + at, sizeof word);
    return header[AT_FLAGS] & FLAG_NETWORK_BYTE_ORDER ? be32toh(word) : le32toh(word);
}

size_t pdu_size(const void *header)
{
    const u_char *bytes = header;
    uint32_t payload = header_word(bytes, AT_SIZE);

    return bytes[AT_VERSION] == 1 && payload < 256 * AGENTX_MAX_SIZE ? AGENTX_HEADER_SIZE + payload
                                                                     : 0;
}

/* The codec reads sub-identifiers as signed, so one of 2^31 or more comes out as a huge one. */
static void unsign(oid *name, size_t length)
{
    for (size_t i = 0; i < length; i++)
        name[i] &= UINT32_MAX;
}

netsnmp_pdu *pdu_decode(void *data, size_t size, bool *ok)
{
    static netsnmp_session session = { .version = CODEC_VERSION };
    u_char *bytes = data;
    netsnmp_pdu *pdu = pdu_new(bytes[AT_TYPE]);

    *ok = agentx_parse(&session, pdu, bytes, size) == SNMPERR_SUCCESS;
    pdu->flags = bytes[AT_FLAGS] & FLAG_NETWORK_BYTE_ORDER;
    pdu->sessid = header_word(bytes, AT_SESSION);
    pdu->transid = header_word(bytes, AT_TRANSACTION);
    pdu->reqid = header_word(bytes, AT_PACKET);
    /* We have one context, and the codec would echo it into the response, which has none. */
    free(pdu->contextName);
    pdu->contextName = NULL;
    for (netsnmp_variable_list *at = pdu->variables; at; at = at->next_variable) {
        unsign(at->name, at->name_length);
        if (at->type == ASN_PRIV_INCL_RANGE || at->type == ASN_PRIV_EXCL_RANGE)
            unsign(at->val.objid, at->val_len / sizeof(oid));
    }
    return pdu;
}

bool pdu_encode(netsnmp_pdu *pdu, struct buf *out)
{
    static netsnmp_session session = { .version = CODEC_VERSION };
    size_t size = 512;
    size_t length = 0;
    u_char *bytes = allocated(malloc(size));
    bool ok = agentx_realloc_build(&session, pdu, &bytes, &size, &length) == 0 &&
              length <= AGENTX_MAX_SIZE;

    if (ok)
        buf_add(out, bytes, length);
    free(bytes);
    return ok;
}

netsnmp_variable_list *pdu_add(netsnmp_pdu *pdu, const oid *name, size_t length)
{
    return allocated(snmp_add_null_var(pdu, name, length));
}

void pdu_set_error(netsnmp_pdu *pdu, int error, int index)
{
    snmp_free_varbind(pdu->variables);
    pdu->variables = NULL;
    pdu->errstat = error;
    pdu->errindex = index;
}
