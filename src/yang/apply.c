#include "yang/apply.h"

#include "util/alloc.h"
#include "yang/value.h"

/* The child of `parent` that a node of the edit is about, or NULL. */
static struct lyd_node *find_target(const struct lyd_node *parent, const struct lyd_node *change)
{
    const struct edit_mark *mark = edit_mark(change);

    if (change->schema && (change->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return tree_twin(parent, change);
    return tree_child(parent, mark->schema,
                      mark->schema->nodetype == LYS_LEAFLIST && !mark->whole ? lyd_get_value(change)
                                                                             : NULL);
}

/* A default is not configured, and a container without presence is there only for what it holds. */
static bool exists(const struct lyd_node *node)
{
    if (!node || !lysc_is_np_cont(node->schema))
        return node && !(node->flags & LYD_DEFAULT);
    for (node = lyd_child(node); node && !exists(node); node = node->next)
        continue;
    return node;
}

static bool check_existence(const struct lyd_node *change, const struct lyd_node *target,
                            struct error *error)
{
    const struct edit_mark *mark = edit_mark(change);
    bool passes_through = mark->op == EDIT_NONE && !(mark->schema->nodetype & LYD_NODE_TERM) &&
                          !lysc_is_np_cont(mark->schema);

    if (mark->op == EDIT_CREATE && exists(target))
        error_format(error, ERROR_DATA_EXISTS, "this is already configured");
    else if ((mark->op == EDIT_DELETE || passes_through) && !exists(target))
        error_format(error, ERROR_DATA_MISSING, "this is not configured");
    else
        return true;
    return edit_blame(change, error);
}

static bool keeps_content(const struct edit_mark *mark)
{
    return mark->op == EDIT_NONE ||
           (mark->op == EDIT_MERGE && !(mark->schema->nodetype & LYD_NODE_TERM));
}

static bool apply_children(const struct lyd_node *changes, struct lyd_node *parent,
                           struct error *error)
{
    for (const struct lyd_node *change = lyd_child_no_keys(changes); change;
         change = change->next) {
        const struct edit_mark *mark = edit_mark(change);
        struct lyd_node *target = find_target(parent, change);

        if (!check_existence(change, target, error))
            return false;
        for (; target && !keeps_content(mark); target = find_target(parent, change))
            lyd_free_tree(target);
        if (edit_op_removes(mark->op) || !change->schema)
            continue;
        if (!target)
            lyd_dup_single(change, (struct lyd_node_inner *)parent, 0, &target);
        if (!apply_children(change, allocated(target), error))
            return false;
    }
    return true;
}

struct lyd_node *apply_edit(const struct edit *edit, const struct lyd_node *tree,
                            struct error *error)
{
    const struct edit_mark *mark = edit_mark(edit->root);
    struct lyd_node *copy = NULL;

    if (!check_existence(edit->root, tree, error))
        return NULL;
    /* With its flags, a leaf whose `when` stops holding is deleted (RFC 7950 section 8.2). */
    lyd_dup_single(tree, NULL, (keeps_content(mark) ? LYD_DUP_RECURSIVE : 0) | LYD_DUP_WITH_FLAGS,
                   &copy);
    if (edit_op_removes(mark->op) || apply_children(edit->root, allocated(copy), error))
        return allocated(copy);
    lyd_free_tree(copy);
    return NULL;
}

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

/* libyang says where validation failed only in prose, so we look at each edited node ourselves. */
static bool find_fault(const struct lyd_node *changes, const struct lyd_node *parent,
                       struct error *error)
{
    for (const struct lyd_node *change = lyd_child_no_keys(changes); change;
         change = change->next) {
        const struct lyd_node *target = change->schema ? find_target(parent, change) : NULL;

        if (target && !check_when(target, error))
            return !edit_blame(change, error);
        if (target && find_fault(change, target, error))
            return true;
    }
    return false;
}

bool apply_validate(const struct edit *edit, struct lyd_node **tree, struct error *error)
{
    if (lyd_validate_module(tree, edit->schema->standard, LYD_VALIDATE_NO_STATE, NULL) ==
        LY_SUCCESS)
        return true;
    schema_error(edit->schema, ERROR_INVALID_VALUE, error);
    find_fault(edit->root, *tree, error);
    return false;
}
