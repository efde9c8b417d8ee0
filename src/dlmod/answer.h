/*
 * Steps in front of snmpd's AgentX handler for the subtrees that ifyangd has registered, and
 * answers reads from pages. SETs, and any read that it cannot answer at once, go on over AgentX.
 *
 * The gain: at 1,000 links, a walk of ifXTable takes a fifth of the time that it takes over AgentX.
 */
#ifndef IFYANG_DLMOD_ANSWER_H
#define IFYANG_DLMOD_ANSWER_H

#include "dlmod/agent.h"

/* Takes the subtree on if it is ifyangd's, and returns whether it is. */
bool answer_adopt(netsnmp_subtree *subtree);

/* The rest is about the daemon of the default context. */

/* Whether it has yet to send a page that we have stopped waiting for. */
bool answer_is_overdue(void);

/* Asks it for the values of last_known.h. False if it cannot tell them now. */
bool answer_refresh_last_known(void);

#endif
