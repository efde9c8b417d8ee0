/* Writes the XML of what we send. */
#ifndef IFYANG_NETCONF_REPLY_H
#define IFYANG_NETCONF_REPLY_H

#include "netconf/server.h"

/* The error-type of RFC 6241 section 4.3: where the request went wrong. */
enum layer { LAYER_RPC, LAYER_PROTOCOL, LAYER_APPLICATION };

/* Appends `text` as the content of an element, with U+FFFD for what XML cannot hold. */
void reply_escape(struct buf *out, const char *text);

/* The reply has all attributes of `rpc`, which may be NULL (RFC 6241 section 4.2). */
void reply_open(struct buf *out, const struct element *rpc);
void reply_close(struct buf *out);

void reply_add_error(struct buf *out, const struct server *server, enum layer layer,
                     const struct error *error);

#endif
