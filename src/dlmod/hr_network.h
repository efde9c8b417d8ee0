/*
 * The network rows of snmpd's hrDeviceTable and hrNetworkTable (RFC 2790). snmpd takes them from
 * its own ifTable, whose load costs far more than these few values need, and goes through all of
 * them for each varbind. While that table is paused, they come from a list of our own.
 */
#ifndef IFYANG_DLMOD_HR_NETWORK_H
#define IFYANG_DLMOD_HR_NETWORK_H

/* Each does nothing if that is how things stand, or if this snmpd lacks those tables. */
void hr_network_take_over(void);
void hr_network_hand_back(void);

/* Frees the list if it is too old to be used. */
void hr_network_drop_old(void);

#endif
