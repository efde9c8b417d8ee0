/*
 * Holds the reads of our objects while ifyangd is awaited, and gives them to snmpd afterwards. They
 * are held as they came off the network, before snmpd has begun on them. So snmpd keeps no state
 * for them that a change of its registry could outdate, and nothing else waits behind them.
 *
 * The gain, with builtins.h and last_known.h: in the seconds of a restart, a poller would get
 * snmpd's own types and no aliases, and an NMS would delete the ports and VLANs that it then
 * misses.
 */
#ifndef IFYANG_DLMOD_HELD_H
#define IFYANG_DLMOD_HELD_H

#include <stdbool.h>

/* Steps in front of the ports that snmpd has opened by now. It can be called again at any time. */
void held_install(void);

void held_set_holding(bool value);

/* Unless reads are being held, passes on those that were. Call it outside any request. */
void held_release(void);

#endif
