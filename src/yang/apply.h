/* What an edit does to a tree (RFC 6241 section 7.2). */
#ifndef IFYANG_YANG_APPLY_H
#define IFYANG_YANG_APPLY_H

#include "yang/edit.h"
#include "yang/tree.h"

/* After a failure, the tree is half edited. */
bool apply_edit(const struct edit *edit, struct lyd_node *tree, struct error *error);

/* The child of `parent` that a node of an edit is about, or NULL. */
struct lyd_node *apply_target(const struct lyd_node *parent, const struct lyd_node *change);

#endif
