/*
 * Pauses the timers with which snmpd reads all the kernel's links, whether or not anybody asks.
 * A paused table is still loaded when someone does ask and finds it too old.
 */
#ifndef IFYANG_DLMOD_POLLING_H
#define IFYANG_DLMOD_POLLING_H

#include <stdbool.h>

/* Each does nothing if that is how things stand. */
void polling_pause(void);
void polling_resume(void);

/* During a pause, frees snmpd's own interface rows if they have been loaded. */
void polling_drop_rows(bool even_fresh_ones);

/* Makes snmpd's own interface rows right again, if there has been a pause. */
void polling_catch_up(void);

#endif
