/* Turns an XPath with XML's prefixes into one with module names, as RFC 7951 and ifyangctl have. */
#ifndef IFYANG_NETCONF_XPATH_H
#define IFYANG_NETCONF_XPATH_H

#include "netconf/element.h"
#include "yang/tree.h"

bool xpath_translate(const struct schema *schema, const struct element *element, const char *xpath,
                     struct buf *out, struct error *error);

#endif
