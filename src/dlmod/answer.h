/*
 * Steps in front of snmpd's AgentX handler for the subtrees that ifyangd has registered, and
 * answers reads from pages. SETs, and any read that it cannot answer at once, go on over AgentX.
 */
#ifndef IFYANG_DLMOD_ANSWER_H
#define IFYANG_DLMOD_ANSWER_H

#include "dlmod/agent.h"

/* Takes the subtree on if it is ifyangd's, and returns whether it is. */
bool answer_adopt(netsnmp_subtree *subtree);

#endif
