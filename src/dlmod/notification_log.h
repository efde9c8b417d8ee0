/*
 * Keeps our link traps out of snmpd's notification log, where a thousand of them take 27 MiB,
 * unless someone uses that log. snmpd's other notifications are logged as ever.
 */
#ifndef IFYANG_DLMOD_NOTIFICATION_LOG_H
#define IFYANG_DLMOD_NOTIFICATION_LOG_H

/* The second is for an unload, after which the configuration may be another. */
void notification_log_bypass(void);
void notification_log_restore(void);

#endif
