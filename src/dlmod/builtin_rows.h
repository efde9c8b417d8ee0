/*
 * snmpd adds up the steps of a link's counters from one load of its ifTable to the next, and drops
 * a step of 2^33 or more. So after a pause, its rows are right again only if they are made anew.
 */
#ifndef IFYANG_DLMOD_BUILTIN_ROWS_H
#define IFYANG_DLMOD_BUILTIN_ROWS_H

#include "dlmod/agent.h"

/* Takes the cache of ifTable. The rows keep their ifAlias and ifLinkUpDownTrapEnable. */
void builtin_rows_remake(netsnmp_cache *cache);

#endif
