/* What an edit does to a tree (RFC 6241 section 7.2), and whether the result is valid. */
#ifndef IFYANG_YANG_APPLY_H
#define IFYANG_YANG_APPLY_H

#include "yang/edit.h"
#include "yang/tree.h"

/* An edited copy of `tree`, or NULL. */
struct lyd_node *apply_edit(const struct edit *edit, const struct lyd_node *tree,
                            struct error *error);

/* Validates the result of the edit, and lays a failure to a node of the edit if it can. */
bool apply_validate(const struct edit *edit, struct lyd_node **tree, struct error *error);

#endif
