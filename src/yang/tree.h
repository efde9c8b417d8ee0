/* The libyang side of src/yang, for its own files and for src/netconf. */
#ifndef IFYANG_YANG_TREE_H
#define IFYANG_YANG_TREE_H

#include <libyang/libyang.h>

#include "yang/schema.h"

struct schema {
    struct ly_ctx *context;
    const struct lys_module *standard; /* ietf-interfaces */
    const struct lys_module *ours;     /* ifyang-interfaces */
    const struct lys_module *origin;
    const struct lysc_ident *properties[PROPERTY_COUNT];
};

struct running {
    const struct schema *schema;
    struct lyd_node *interfaces;
};

struct module_spec {
    const char *name;
    const char *revision; /* or NULL for any */
    const char **features;
    const char *text; /* or NULL to look for it on disk */
};

/* A schema with none of our modules, of which only `context` is set. */
struct schema *schema_new(struct error *error);

/* Adds modules. Data trees must not exist yet. */
bool schema_load(struct schema *schema, const struct module_spec *modules, size_t count,
                 struct error *error);

/* A child of the interface list by its bare name, which is unique across our modules; or NULL. */
const struct lysc_node *schema_child(const struct schema *schema, const char *name);

/* The same for a node that can be configured; the error says what to do about any other. */
const struct lysc_node *schema_setting(const struct schema *schema, const char *name,
                                       struct error *error);

/* Sets the error for state data in a place for configuration. */
bool schema_refuse_state(const char *name, struct error *error);

LY_DATA_TYPE schema_base_type(const struct lysc_node *leaf);

/* libyang's last error. */
bool schema_error(const struct schema *schema, enum error_tag tag, struct error *error);
const char *schema_error_location(const struct schema *schema);

/* error_about for a schema node, which may be NULL. */
bool schema_error_about(const struct schema *schema, struct error *error, const char *entry,
                        const struct lysc_node *leaf);

/* The yang-library and modules-state trees, and their content-id. */
struct lyd_node *library_build(const struct schema *schema);
uint32_t library_content_id(const struct schema *schema);

/* Appends `tree`, which may be NULL, and its siblings. */
void tree_print(const struct lyd_node *tree, bool xml, struct buf *out);

/* Adds a top-level tree to a forest, which may be empty. */
void tree_join(struct lyd_node **forest, struct lyd_node *tree);

/*
 * Filtering: tree_keep marks `depth` levels of a subtree, and tree_prune frees all but what is
 * marked, the way to it, and list keys.
 */
#define ALL_LEVELS 0
void tree_keep(struct lyd_node *node, unsigned depth);
void tree_prune(struct lyd_node **forest);

/* tree_keep for each node that an XPath with module names as prefixes selects. */
bool tree_keep_xpath(const struct schema *schema, struct lyd_node *forest, const char *xpath,
                     unsigned depth, struct error *error);

#endif
