/*
 * The AgentX reads that wait for a value which another thread is fetching. Other requests are
 * answered meanwhile, since AgentX lets responses come in any order.
 */
#ifndef IFYANG_SNMP_WAITING_H
#define IFYANG_SNMP_WAITING_H

#include "agentx/session.h"
#include "mib/mib.h"

/* Set the first two and zero the rest. */
struct waiting {
    struct ev_loop *loop;
    struct session *session;

    struct waiting_read {
        netsnmp_pdu *request;
        instant asked;
    } * reads; /* the oldest first */
    size_t count;
    ev_timer deadline;
};

/* Answers a read in place, or keeps a copy of it and returns false. */
bool waiting_answer(struct waiting *waiting, const struct mib *mib, netsnmp_pdu *pdu);

/* Responds to those that can be answered now or have waited long enough. Call it at each turn of
 * the loop. */
void waiting_retry(struct waiting *waiting, const struct mib *mib);

void waiting_clear(struct waiting *waiting);

#endif
