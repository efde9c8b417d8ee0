/* The rows of snmpd's own ifTable and ifXTable, which nobody reads while ifyangd serves. */
#ifndef IFYANG_DLMOD_BUILTIN_ROWS_H
#define IFYANG_DLMOD_BUILTIN_ROWS_H

#include "dlmod/agent.h"

/* Each takes the cache of ifTable, or NULL. Rows keep their ifAlias and ifLinkUpDownTrapEnable. */

/*
 * Frees all rows but those in which a manager has set one of the two. snmpd saves each row with an
 * fsync of its own when it starts and when it stops. It loads the rows again if it needs them.
 */
void builtin_rows_drop(netsnmp_cache *cache);

/*
 * snmpd adds up the steps of a link's counters from one load of its ifTable to the next, and drops
 * a step of 2^33 or more. So after a pause, its rows are right again only if they are made anew.
 */
void builtin_rows_remake(netsnmp_cache *cache);

#endif
