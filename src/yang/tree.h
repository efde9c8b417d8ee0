/* The libyang side of src/yang, for its own files and for src/netconf. */
#ifndef IFYANG_YANG_TREE_H
#define IFYANG_YANG_TREE_H

#include "util/name.h"
#include "yang/compat.h"
#include "yang/schema.h"

struct schema {
    struct ly_ctx *context;
    const struct lys_module *standard; /* ietf-interfaces */
    const struct lys_module *ours;     /* ifyang-interfaces */
    const struct lys_module *ip, *origin;
    const struct lysc_node *root, *entry; /* /interfaces and its list */
    const struct lysc_ident *properties[PROPERTY_COUNT];
};

struct running {
    const struct schema *schema;
    struct lyd_node *interfaces;
};

struct module_spec {
    const char *name;
    const char **features; /* or NULL */
};

/* The source of a module that is built in, or NULL for one of libyang's. */
const char *schema_module_text(const char *name);

/* libyang loads some modules for its own use, which clients are not told about. */
bool schema_is_served(const char *module);

/* Adds modules that are built in. Data trees must not exist yet. */
bool schema_load(struct schema *schema, const struct module_spec *modules, size_t count,
                 struct error *error);

/* The data nodes below `parent`, those in a choice too. */
#define SCHEMA_FOREACH(child, parent)                                                              \
    for (const struct lysc_node *(child) = NULL; ((child) = lys_getnext(child, parent, NULL, 0));)

/* The child of this name: of `module` if that has one, or else of any; or NULL. Without a
 * parent, it is a top-level node of `module`. */
const struct lysc_node *schema_find(const struct lysc_node *parent, const struct lys_module *module,
                                    const char *name);

/* The same for the interface list, where bare names are unique across our modules. */
const struct lysc_node *schema_child(const struct schema *schema, const char *name);

/* The data node above this one, past any choice and case; or NULL. */
const struct lysc_node *schema_parent(const struct lysc_node *node);

const struct lysc_type *schema_type(const struct lysc_node *leaf);

/* `module` may be NULL. */
bool schema_has_identity(const struct lys_module *module, const char *name);

/* libyang's last error. */
bool schema_error(const struct schema *schema, enum error_tag tag, struct error *error);

/* The yang-library and modules-state trees, and their content-id. */
struct lyd_node *library_build(const struct schema *schema);
uint32_t library_content_id(const struct schema *schema);

struct lyd_node *tree_new_root(const struct schema *schema);

/* A copy with no parent, and no children but a list's keys. */
struct lyd_node *tree_copy_bare(const struct lyd_node *node);

/* Each finds a child, or returns NULL. `value` picks one of a leaf-list, or is NULL for the first.
 */
struct lyd_node *tree_child(const struct lyd_node *parent, const struct lysc_node *schema,
                            const char *value);
struct lyd_node *tree_find_same(const struct lyd_node *parent, const struct lyd_node *like);
struct lyd_node *tree_find_entry(const struct lyd_node *root, const char *name);

/* The value of a list entry's first key. */
const char *tree_key(const struct lyd_node *entry);

/* The value of an annotation such as "origin", or NULL. */
const char *tree_annotation(const struct lyd_node *node, const char *name);

/* Says that the error is about `below`, which is somewhere under `node`; or if NULL, about that. */
void tree_locate(struct error *error, const struct lyd_node *node, const struct lysc_node *below);

/* The same for a node under the entry of this name, which may be NULL. */
void tree_locate_in(struct error *error, const char *name, const struct lysc_node *below);

/* Appends `tree`, which may be NULL, and its siblings. */
void tree_print(const struct lyd_node *tree, bool xml, struct buf *out);

/* Adds a top-level tree to a forest, which may be empty. */
void tree_join(struct lyd_node **forest, struct lyd_node *tree);

/* tree_keep marks a node, and tree_prune frees all but what is marked, the way to it, and keys. */
void tree_keep(struct lyd_node *node, bool all_below);
void tree_prune(struct lyd_node **forest);

/*
 * What an XPath with module names as prefixes selects, or NULL. `forest` may be empty. If libyang
 * crashes, the process ends with EXIT_XPATH_CRASHED, so a caller's XPath belongs in a child.
 */
struct ly_set *tree_select(const struct schema *schema, const struct lyd_node *forest,
                           const char *xpath, struct error *error);

/* Whether each deref() in it is sure to get a reference. tree_select refuses any other. */
bool tree_derefs_are_safe(const struct schema *schema, const char *xpath);

#define EXIT_XPATH_CRASHED 3

/* Sets the error for such an end of a child, and returns false. */
bool tree_refuse_crash(struct error *error);

/* Whether an XPath goes to one interface by its name, which is stored, and from there only down. */
bool tree_xpath_names_one(const char *xpath, char name[NAME_SIZE]);

#endif
