/*
 * The first value of each branch, as ifyangd last gave it. A walk of another MIB ends only when it
 * gets a value from beyond that MIB, so this lets it end while the daemon cannot answer. None of
 * these values is a counter.
 */
#ifndef IFYANG_DLMOD_LAST_KNOWN_H
#define IFYANG_DLMOD_LAST_KNOWN_H

#include "dlmod/branches.h"

/* Takes over the variable, which is NULL if the branch is empty. */
void last_known_set(size_t branch, netsnmp_variable_list *variable);

/* Answers a GETNEXT if one of the values is next within its subtree, and is in the caller's view.
 */
bool last_known_answer(netsnmp_request_info *request, netsnmp_pdu *pdu);

#endif
