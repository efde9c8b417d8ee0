/*
 * Reads a configuration document, XML or JSON, into an edit.
 *
 * The syntax is left to expat and jansson, and the values to libyang when the edit is applied. We
 * do not use libyang's document parsers: they forget each node's line, refuse JSON's surrogate
 * pairs, and take neither a NETCONF wrapper nor an empty leaf that is to be deleted.
 */
#ifndef IFYANG_YANG_DOCUMENT_H
#define IFYANG_YANG_DOCUMENT_H

#include "yang/edit.h"
#include "yang/schema.h"

/* edit->op is the default operation. The caller clears the edit, also after an error. */
bool document_read(const struct schema *schema, const char *data, size_t length, struct edit *edit,
                   struct error *error);

#endif
