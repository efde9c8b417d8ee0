#include "yang/fault.h"

#include "yang/apply.h"
#include "yang/value.h"

static bool check_when(const struct lyd_node *node, struct error *error)
{
    struct lysc_when **whens = lysc_node_when(node->schema);

    for (size_t i = 0; i < LY_ARRAY_COUNT(whens); i++) {
        const char *condition = lyxp_get_expr(whens[i]->cond);
        ly_bool holds = true;

        lyd_eval_xpath3(whens[i]->context == node->schema ? node : lyd_parent(node),
                        node->schema->module, condition, LY_VALUE_SCHEMA_RESOLVED,
                        whens[i]->prefixes, NULL, &holds);
        if (!holds)
            return value_refuse_when(node->schema, condition, error);
    }
    return true;
}

static bool has_instance(const struct lyd_node *parent, const struct lysc_node *schema)
{
    if (!(schema->nodetype & (LYS_CHOICE | LYS_CASE)))
        return tree_child(parent, schema, NULL);
    for (schema = lysc_node_child(schema); schema && !has_instance(parent, schema);
         schema = schema->next)
        continue;
    return schema;
}

static bool check_mandatory(const struct lyd_node *node, struct error *error)
{
    for (const struct lysc_node *child = lysc_node_child(node->schema); child;
         child = child->next) {
        if ((child->flags & LYS_MAND_TRUE) && (child->flags & LYS_CONFIG_W) &&
            !lysc_node_when(child) && !has_instance(node, child)) {
            value_refuse_missing(child, error);
            tree_locate(error, node,
                        child->nodetype == LYS_CHOICE ? lys_getnext(NULL, child, NULL, 0) : child);
            return false;
        }
    }
    return true;
}

static bool search(const struct lyd_node *changes, const struct lyd_node *parent,
                   struct error *error)
{
    for (const struct lyd_node *change = lyd_child_no_keys(changes); change;
         change = change->next) {
        const struct lyd_node *target = change->schema ? apply_target(parent, change) : NULL;

        if (target && !check_when(target, error))
            return !edit_locate_error(change, error);
        if (target && !check_mandatory(target, error))
            return !error_at_line(error, edit_mark(change)->line);
        if (target && search(change, target, error))
            return true;
    }
    return false;
}

bool fault_find(const struct edit *edit, const struct lyd_node *tree, struct error *error)
{
    return search(edit->root, tree, error);
}
