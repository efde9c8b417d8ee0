/*
 * What a journal's steps took, as the difference between two inventories. Other programs go on
 * working between those, so only the links of the steps and the links above them count.
 */
#ifndef IFYANG_RECONCILE_DIFFERENCE_H
#define IFYANG_RECONCILE_DIFFERENCE_H

#include "kernel/inventory.h"
#include "reconcile/step.h"

/* Fills `difference`, which must be empty, with what `before` has and `after` has not. */
void difference_find(const struct step *steps, size_t count, const struct inventory *before,
                     struct inventory *after, struct inventory *difference);

/* Whether a link of a difference can no longer carry what it did, so that more may go later. */
bool difference_has_fallen(const struct inventory_link *link);

#endif
