/*
 * How far the effects of a journal's steps can reach. Other programs go on working between two
 * inventories, and what they do elsewhere must not be taken for a loss of ours.
 */
#ifndef IFYANG_RECONCILE_REACH_H
#define IFYANG_RECONCILE_REACH_H

#include "kernel/inventory.h"
#include "reconcile/step.h"

/* Keeps of a difference between `before` and a later inventory only what the steps can have caused.
 */
void reach_limit(const struct step *steps, size_t count, const struct inventory *before,
                 struct inventory *difference);

#endif
