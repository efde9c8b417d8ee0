/* Takes a journal back. */
#ifndef IFYANG_RECONCILE_UNDO_H
#define IFYANG_RECONCILE_UNDO_H

#include "reconcile/journal.h"

/*
 * Reverses the steps, last first, and gives back the losses, with whatever the reversal itself has
 * taken. What it cannot give back is in the host's notes. Leaves the journal empty.
 */
void undo_journal(struct journal *journal);

/* Only gives back a journal's losses, for steps that a later transaction has reversed. */
void undo_losses(struct host *host, const struct inventory *losses);

#endif
