/*
 * The rows of snmpd's own ifTable and ifXTable. While ifyangd serves, only snmpd's tables of
 * devices and routes use them. Rows always keep their ifAlias and ifLinkUpDownTrapEnable.
 */
#ifndef IFYANG_DLMOD_BUILTIN_ROWS_H
#define IFYANG_DLMOD_BUILTIN_ROWS_H

#include "dlmod/agent.h"

/*
 * While the rows are idle, a load is skipped if it would tell their remaining users nothing new,
 * or would wake a NIC.
 * The gain: at 2,000 links, a poll of hrProcessorLoad silences snmpd for 20 ms, and not 400 ms.
 *
 * Each other load makes the rows anew, and so does the first one afterwards. The gain: snmpd adds
 * up a counter's steps from load to load, and would drop a step of 8 GiB or more.
 */
void builtin_rows_set_idle(bool idle);

/* Does that first load now, since a read of ifNumber would not. */
void builtin_rows_catch_up(void);

/*
 * For while snmpd saves its state. The idle rows in which no manager has set anything are left out.
 * The gain: snmpd spends an fsync on each row, when it starts and when it stops. At 2,000 links,
 * a restart takes 1.3 s, and not 1.9 s.
 */
void builtin_rows_set_aside(void);
void builtin_rows_put_back(void);

#endif
