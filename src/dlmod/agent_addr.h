/*
 * For each notification, snmpd looks for an address of the host to put into an SNMPv1 trap, even if
 * it sends none. That goes through all the links and waits for the kernel's networking lock. This
 * leaves the search to the traps that need it.
 *
 * The gain: while `ip` holds that lock for 5 s to move 300 links, a poll waits 4 ms, and not 5 s.
 */
#ifndef IFYANG_DLMOD_AGENT_ADDR_H
#define IFYANG_DLMOD_AGENT_ADDR_H

/* Call it after snmpd has read its configuration. Each does nothing if that is how things stand. */
void agent_addr_take_over(void);
void agent_addr_hand_back(void);

#endif
