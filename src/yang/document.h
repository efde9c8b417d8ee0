/*
 * Reads a configuration document, XML or JSON, into an edit.
 *
 * The syntax is left to expat and jansson, and the values to libyang. We
 * do not use libyang's document parsers: they forget each node's line, refuse JSON's surrogate
 * pairs, and take neither a NETCONF wrapper nor an empty leaf that is to be deleted.
 */
#ifndef IFYANG_YANG_DOCUMENT_H
#define IFYANG_YANG_DOCUMENT_H

#include "yang/edit.h"

/*
 * The edit must be new, and its root's operation is the default one. Unless `within` is 0, the XML
 * element with the start tag of that number is the whole document, as a <config> in an RPC is.
 */
bool document_read(const char *data, size_t length, unsigned within, struct edit *edit,
                   struct error *error);

#endif
