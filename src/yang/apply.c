#include "yang/apply.h"

#include "util/alloc.h"

struct lyd_node *apply_target(const struct lyd_node *parent, const struct lyd_node *change)
{
    const struct edit_mark *mark = edit_mark(change);

    if (change->schema && (change->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return tree_find_same(parent, change);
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

/* Whether the edit only goes through a node that must be there. */
static bool passes_through(const struct edit_mark *mark)
{
    return mark->op == EDIT_NONE && !(mark->schema->nodetype & LYD_NODE_TERM) &&
           !lysc_is_np_cont(mark->schema);
}

static bool check_existence(const struct lyd_node *change, const struct lyd_node *target,
                            struct error *error)
{
    const struct edit_mark *mark = edit_mark(change);

    if (mark->op == EDIT_CREATE && exists(target))
        error_format(error, ERROR_DATA_EXISTS, "this is already configured");
    else if ((mark->op == EDIT_DELETE || passes_through(mark)) && !exists(target))
        error_format(error, ERROR_DATA_MISSING, "this is not configured");
    else
        return true;
    return edit_locate_error(change, error);
}

static bool keeps_content(const struct edit_mark *mark)
{
    return mark->op == EDIT_NONE ||
           (mark->op == EDIT_MERGE && !(mark->schema->nodetype & LYD_NODE_TERM));
}

/* Whether two siblings are in different cases of one choice. */
static bool are_in_other_cases(const struct lysc_node *a, const struct lysc_node *b)
{
    for (a = a->parent; a->nodetype & (LYS_CASE | LYS_CHOICE); a = a->parent) {
        for (const struct lysc_node *other = b->parent; other->nodetype & (LYS_CASE | LYS_CHOICE);
             other = other->parent) {
            if (a->nodetype == LYS_CASE && other->parent == a->parent && other != a)
                return true;
        }
    }
    return false;
}

/* A node of one case takes the place of the others' (RFC 7950 section 7.9). */
static bool remove_other_cases(const struct lyd_node *change, struct lyd_node *parent,
                               struct error *error)
{
    if (change->schema->parent->nodetype != LYS_CASE)
        return true;
    for (const struct lyd_node *other = change->next; other; other = other->next) {
        if (other->schema && !edit_op_removes(edit_mark(other)->op) &&
            are_in_other_cases(change->schema, other->schema)) {
            error_format(error, ERROR_BAD_ELEMENT, "give \"%s\" or \"%s\", not both",
                         change->schema->name, other->schema->name);
            return edit_locate_error(other, error);
        }
    }
    for (struct lyd_node *node = lyd_child(parent), *next; node; node = next) {
        next = node->next;
        if (are_in_other_cases(change->schema, node->schema) &&
            !edit_child(lyd_parent(change), node->schema))
            lyd_free_tree(node);
    }
    return true;
}

static bool apply_children(const struct edit *edit, const struct lyd_node *changes,
                           struct lyd_node *parent, struct error *error)
{
    for (const struct lyd_node *change = lyd_child_no_keys(changes); change;
         change = change->next) {
        const struct edit_mark *mark = edit_mark(change);
        struct lyd_node *target = apply_target(parent, change);

        if (!edit->accepted && !check_existence(change, target, error))
            return false;
        for (; target && !keeps_content(mark); target = apply_target(parent, change))
            lyd_free_tree(target);
        if (edit_op_removes(mark->op) || !change->schema || (!target && passes_through(mark)))
            continue;
        if (!remove_other_cases(change, parent, error))
            return false;
        if (!target)
            compat_dup_into(change, parent, &target);
        if (!apply_children(edit, change, allocated(target), error))
            return false;
        if (mark->prune && !lyd_child(target))
            lyd_free_tree(target);
    }
    return true;
}

bool apply_edit(const struct edit *edit, struct lyd_node *tree, struct error *error)
{
    const struct edit_mark *mark = edit_mark(edit->root);

    if (!edit->accepted && !check_existence(edit->root, tree, error))
        return false;
    if (!keeps_content(mark))
        lyd_free_siblings(lyd_child(tree));
    return edit_op_removes(mark->op) || apply_children(edit, edit->root, tree, error);
}
