/* Turns a name or a value that a user wrote into a node, or into an error that says what would do.
 */
#ifndef IFYANG_YANG_VALUE_H
#define IFYANG_YANG_VALUE_H

#include "yang/tree.h"

/* A child that can be configured: of `module` if that has one of this name, or else of any. */
const struct lysc_node *value_find_setting(const struct lysc_node *parent,
                                           const struct lys_module *module, const char *name,
                                           struct error *error);

/* Sets the error for state data in a place for configuration. Returns false. */
bool value_refuse_state(const struct lysc_node *node, struct error *error);

/* Sets the error for a node whose `when` does not hold. Returns false. */
bool value_refuse_when(const struct lysc_node *node, const char *condition, struct error *error);

/* Sets the error for a mandatory leaf or choice that is missing. */
void value_refuse_missing(const struct lysc_node *node, struct error *error);

/* A node that could be a child of `parent`, but is not linked to it. `values` is as for edit_add.
 */
struct lyd_node *value_make_node(const struct schema *schema, const struct lyd_node *parent,
                                 const struct lysc_node *node, const char *const *values,
                                 struct error *error);

/* Whether white space is part of the leaf's value. Around any other value it is only layout. */
bool value_is_free_text(const struct lysc_node *leaf);

#endif
