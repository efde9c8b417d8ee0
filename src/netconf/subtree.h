/* Subtree filters (RFC 6241 section 6), matched node by node so that no value enters an XPath. */
#ifndef IFYANG_NETCONF_SUBTREE_H
#define IFYANG_NETCONF_SUBTREE_H

#include "netconf/element.h"
#include "yang/tree.h"

/* Adds what the children of `filters` select among `siblings` and below them. */
void subtree_select(const struct element *filters, struct lyd_node *siblings, struct ly_set *found);

#endif
