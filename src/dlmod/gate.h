/*
 * A gate in front of what snmpd itself has where ifyangd registers. While it is shut, reads wait
 * there and SETs are refused, so that a restart shows nobody snmpd's own values, or an empty table.
 */
#ifndef IFYANG_DLMOD_GATE_H
#define IFYANG_DLMOD_GATE_H

#include "dlmod/agent.h"

/* ifNumber, ifTable, ifMIBObjects and ifInvMIBObjects: together they hold all that we serve. */
#define GATE_BRANCHES 4
extern const struct branch gate_branches[GATE_BRANCHES];

/* Puts the gate, which starts open, in front of whatever is registered by now. */
void gate_install(void);

void gate_set_shut(bool value);

/*
 * If the gate is open, lets the waiting reads go on to whatever serves them now. Returns whether
 * any still wait. Call it from an alarm, outside snmpd's handling of requests.
 */
bool gate_tend(void);

/* Drops the waiting reads without an answer. */
void gate_drop_all(void);

#endif
