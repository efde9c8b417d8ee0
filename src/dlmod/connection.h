/*
 * snmpd's AgentX connections, made safe against a subagent that freezes or dies.
 *
 * The gain: without this, about 50 requests for a frozen ifyangd hang all of snmpd until ifyangd
 * wakes. And snmpd 5.9.3 crashes if one subagent goes while a request still waits for another.
 */
#ifndef IFYANG_DLMOD_CONNECTION_H
#define IFYANG_DLMOD_CONNECTION_H

#include "dlmod/agent.h"

/* It takes the session of a registration, which is NULL for snmpd's own. */
void connection_guard(const netsnmp_session *registrant);

#endif
