/* A NETCONF message as a tree of plain XML elements, read as a file would be. */
#ifndef IFYANG_NETCONF_ELEMENT_H
#define IFYANG_NETCONF_ELEMENT_H

#include "yang/sax.h"

struct attribute {
    char *uri, *name, *prefix, *value;
};

struct element {
    char *uri, *name; /* the first is "" for none */
    struct attribute *attributes;
    size_t attribute_count;
    struct sax_binding *bindings; /* the prefixes that it declares */
    size_t binding_count;
    struct buf text;
    char *value;      /* see element_value */
    unsigned ordinal; /* its place among the message's start tags, from 1 */
    struct element *parent, *child, *next;
};

#define ELEMENT_FOREACH(at, of)                                                                    \
    for (const struct element *(at) = (of)->child; (at); (at) = (at)->next)

/*
 * Stores the root, or as much of it as came before an error, or NULL. The content of an operation's
 * <config> is left out: the daemon reads that from the message itself.
 */
bool element_parse(const struct buf *message, struct element **root, struct error *error);
void element_free(struct element *element);

/* These go by the local name, and return NULL if there is none. `element` may be NULL. */
const struct element *element_child(const struct element *element, const char *name);
const char *element_attribute(const struct element *element, const char *name);

/* The text without the white space around it; NULL for a NULL element. */
const char *element_value(const struct element *element);

/* What a prefix stands for at this element, or NULL. */
const char *element_namespace(const struct element *element, const char *prefix);

/* Whether it is in NETCONF's namespace or in none, which clients use alike. */
bool element_is_plain(const struct element *element);

#endif
