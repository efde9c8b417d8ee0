/* libyang says where validation failed only in prose, so we look at each edited node ourselves. */
#ifndef IFYANG_YANG_FAULT_H
#define IFYANG_YANG_FAULT_H

#include "yang/edit.h"

/* Whether a node of the edit is at fault in the tree that it made. Only then is the error set. */
bool fault_find(const struct edit *edit, const struct lyd_node *tree, struct error *error);

#endif
