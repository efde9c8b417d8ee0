/*
 * Pauses the timers with which snmpd reads all the kernel's links, whether or not anybody asks.
 * A paused table is still loaded when someone does ask and finds it too old.
 *
 * The gain: at 2,000 links, the timers take 14% of a core, and snmpd answers nobody
 * meanwhile.
 */
#ifndef IFYANG_DLMOD_POLLING_H
#define IFYANG_DLMOD_POLLING_H

/* Each does nothing if that is how things stand. */
void polling_pause(void);
void polling_resume(void);

#endif
