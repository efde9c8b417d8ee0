/* What the prefixes in XPaths and identities stand for. Clients often leave them undeclared. */
#ifndef IFYANG_NETCONF_PREFIX_H
#define IFYANG_NETCONF_PREFIX_H

#include "netconf/element.h"
#include "yang/tree.h"

/* The module as declared at `element`, or else the one with this name or own prefix; or NULL. */
const struct lys_module *prefix_module(const struct ly_ctx *context, const struct element *element,
                                       const char *prefix);

/*
 * The name of an identity that is written at `element`, without its prefix. If the prefix stands
 * for another module than the one named, this returns all of `text`, which is no identity's name.
 */
const char *prefix_strip(const struct ly_ctx *context, const struct element *element,
                         const char *text, const char *module);

#endif
