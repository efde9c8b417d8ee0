/* A stream of AgentX PDUs that never blocks, in either direction. */
#ifndef IFYANG_AGENTX_TRANSPORT_H
#define IFYANG_AGENTX_TRANSPORT_H

#include <ev.h>

#include "agentx/address.h"
#include "agentx/pdu.h"

struct transport {
    struct ev_loop *loop;
    /* The PDU is only lent. `ok` is as for pdu_decode. This may close the transport. */
    void (*on_pdu)(void *context, netsnmp_pdu *pdu, bool ok);
    /* The connection failed with this errno, or ended if it is 0, and is closed. */
    void (*on_loss)(void *context, int code);
    void *context;

    bool open;
    pid_t peer; /* the process at the other end, or 0 if that is not known, as over TCP */
    ev_io readable, writable;
    struct buf in, out;
};

/* Returns 0 or an errno. PDUs may be sent at once; a late failure comes through on_loss. */
int transport_connect(struct transport *transport, const struct agentx_address *address);

void transport_close(struct transport *transport);

/* False if the PDU is too large. One that is queued goes out with the next that is sent. */
bool transport_queue(struct transport *transport, netsnmp_pdu *pdu);
bool transport_send(struct transport *transport, netsnmp_pdu *pdu);

#endif
