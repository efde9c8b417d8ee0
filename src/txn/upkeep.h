/* Applies the configuration to links as they appear, and creates those that were waiting for one.
 */
#ifndef IFYANG_TXN_UPKEEP_H
#define IFYANG_TXN_UPKEEP_H

#include "txn/txn.h"

struct upkeep *upkeep_start(struct ev_loop *loop, struct txn *txn);
void upkeep_stop(struct upkeep *upkeep);

#endif
