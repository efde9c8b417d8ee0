/*
 * Keeps our link traps out of snmpd's notification log until someone uses that log. snmpd's other
 * notifications are logged as ever, which the line `dontRetainLogs yes` would end.
 *
 * The gain: a thousand link traps would grow snmpd's private memory from 3 MiB to 30 MiB.
 */
#ifndef IFYANG_DLMOD_NOTIFICATION_LOG_H
#define IFYANG_DLMOD_NOTIFICATION_LOG_H

/* For a load and an unload of the module. */
void notification_log_bypass(void);
void notification_log_restore(void);

#endif
