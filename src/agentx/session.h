/* The AgentX session: connects, opens, registers, and does it all again when the master is back. */
#ifndef IFYANG_AGENTX_SESSION_H
#define IFYANG_AGENTX_SESSION_H

#include "agentx/epoch.h"
#include "agentx/transport.h"

struct session_handlers {
    /* Turns a request into its response in place, or returns false if none is due now. */
    bool (*request)(void *context, netsnmp_pdu *pdu);
    void (*lost)(void *context);
    /* Answers session_notify. `spent` is the master's time for it, in whole ticks of sysUpTime. */
    void (*notified)(void *context, int error, instant spent);
    void *context;
};

enum session_phase { PHASE_CLOSED, PHASE_OPENING, PHASE_REGISTERING, PHASE_SERVING };

/* What the operator was last told. */
enum master_state { MASTER_UNKNOWN, MASTER_ABSENT, MASTER_STALLED, MASTER_REFUSED, MASTER_SERVED };

struct session {
    struct session_handlers handlers;
    struct registration as;
    struct transport transport;
    ev_timer timer;

    enum session_phase phase;
    enum master_state state;
    char cause[512]; /* a sentence about that */
    int code;        /* the errno behind it, or 0 */
    instant warn_at; /* if the cause lasts that long; 0 if no warning is due */
    bool ever_served;
    bool gave_up;

    uint32_t id;
    struct epoch epoch;
    instant asked; /* the handshake's latest questions */
    uint32_t last_packet;
    uint32_t notify_packet;
    uint32_t pinged_at;                    /* the sysUpTime in the answer to the last Ping */
    const struct mib_subtree *registering; /* whose answer is the next to come */
    unsigned unanswered;
    instant heard;
};

/* It keeps session->epoch, which may be from an earlier daemon. */
void session_start(struct session *session, struct ev_loop *loop, const struct registration *as,
                   struct session_handlers handlers);
void session_stop(struct session *session);

/* Leaves the present master if this is another, or the context is. */
void session_move(struct session *session, const struct registration *as);

/* Sends the response to a request, which the PDU has been turned into. */
void session_respond(struct session *session, netsnmp_pdu *pdu);

/* Only in PHASE_SERVING, and once the last one has been answered. Frees the PDU. */
void session_notify(struct session *session, netsnmp_pdu *pdu);

#endif
