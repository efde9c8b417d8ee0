/* Gives a link that was deleted and made anew what others had given the old one. */
#ifndef IFYANG_RECONCILE_REBUILD_H
#define IFYANG_RECONCILE_REBUILD_H

#include "reconcile/journal.h"

/*
 * That is its master, ports, MTU and admin status, unless `config` decides them, and its addresses,
 * neighbours and routes. What is not kept is in the host's notes, as is what went with a link that
 * was only deleted.
 */
void rebuild_carry_over(struct journal *journal, const struct config *config);

#endif
