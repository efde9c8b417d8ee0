/*
 * A gate in front of what snmpd itself has where ifyangd registers. While it is shut, reads wait
 * there and SETs are refused, so that a restart shows nobody snmpd's own values, or an empty table.
 */
#ifndef IFYANG_DLMOD_GATE_H
#define IFYANG_DLMOD_GATE_H

#include "dlmod/agent.h"

/* Together they hold all that we serve. We can do without the last, which is IEEE8023-LAG-MIB. */
#define GATE_BRANCHES 5
#define GATE_LAG (GATE_BRANCHES - 1)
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
