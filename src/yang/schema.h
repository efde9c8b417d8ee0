/* The YANG modules that we serve, compiled. */
#ifndef IFYANG_YANG_SCHEMA_H
#define IFYANG_YANG_SCHEMA_H

#include "util/error.h"

/* The identities of ifyang-interface-properties. */
enum property {
    PROPERTY_PHYSICAL,
    PROPERTY_VIRTUAL,
    PROPERTY_SUB_INTERFACE,
    PROPERTY_POINT_TO_POINT,
    PROPERTY_MULTICAST,
    PROPERTY_ETHERNET_LIKE,
    PROPERTY_COUNT,
};

extern const char *const property_names[PROPERTY_COUNT];

struct lyd_node;
struct lysc_node;
struct schema;

struct schema *schema_open(struct error *error);
void schema_close(struct schema *schema);

/* As the identity of the kind with this name says. */
bool schema_kind_has(const struct schema *schema, const char *kind, enum property property);

/* Whether a link of this kind has this leaf of `statistics`. */
bool schema_kind_counts(const struct schema *schema, const char *kind, const char *leaf);

#endif
