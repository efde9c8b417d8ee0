/*
 * Hides what snmpd itself has where ifyangd registers, while the daemon is awaited. A request is
 * never left waiting here, since snmpd would keep every SET, and all that follows that, behind it.
 */
#ifndef IFYANG_DLMOD_BUILTINS_H
#define IFYANG_DLMOD_BUILTINS_H

#include "dlmod/agent.h"

/* Puts a handler, which hides nothing yet, in front of whatever is registered by now. */
void builtins_install(void);

void builtins_set_hidden(bool value);

/* Whether this name of the default context is one that would be hidden. */
bool builtins_cover(const oid *name, size_t length);

#endif
