/* XML as a stream of calls, from expat: with namespaces and lines, bounded, and without DOCTYPEs.
 */
#ifndef IFYANG_YANG_SAX_H
#define IFYANG_YANG_SAX_H

#include "util/error.h"

#define NETCONF_NAMESPACE "urn:ietf:params:xml:ns:netconf:base:1.0"

/* They keep the linear searches short. */
#define SAX_MAX_BINDINGS 256
#define SAX_MAX_ATTRIBUTES 64

/* A part that is missing is "". All live only as long as the call. */
struct sax_name {
    const char *uri, *local, *prefix;
};

struct sax_attribute {
    struct sax_name name;
    const char *value;
};

struct sax_element {
    struct sax_name name;
    struct sax_attribute attributes[SAX_MAX_ATTRIBUTES];
    size_t count;
};

struct sax_binding {
    char *prefix, *uri;
};

struct sax;

/* Each may set the error and return false, which ends the parse. Text may come in pieces. */
struct sax_handlers {
    bool (*start)(struct sax *sax, const struct sax_element *element);
    bool (*text)(struct sax *sax, const char *text, size_t length);
    bool (*end)(struct sax *sax);
};

/* Set the first four and zero the rest. */
struct sax {
    const struct sax_handlers *handlers;
    void *context;
    struct error *error;
    unsigned line; /* at first, the one that the text starts on */

    unsigned depth; /* of the element that starts, ends or holds the text; 1 for the root */
    bool refused;   /* by a handler */
    struct sax_binding bindings[SAX_MAX_BINDINGS]; /* the prefixes in scope, the innermost last */
    size_t binding_count;

    struct XML_ParserStruct *parser;
    unsigned first_line;
    bool stopped;
};

bool sax_parse(struct sax *sax, const char *text, size_t length);

/* What a prefix stands for here, or NULL. */
const char *sax_namespace(const struct sax *sax, const char *prefix);

#endif
