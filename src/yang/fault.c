#include "yang/fault.h"

#include <string.h>

#include "yang/apply.h"
#include "yang/value.h"

/* Data has no prefixes but the names of modules. No condition has a colon for anything else. */
static void add_with_module_names(struct buf *out, const char *xpath,
                                  const struct lysc_prefix *prefixes)
{
    while (*xpath) {
        size_t length = strspn(xpath, "abcdefghijklmnopqrstuvwxyz0123456789-");
        const char *module = NULL;

        for (size_t i = 0; xpath[length] == ':' && i < LY_ARRAY_COUNT(prefixes); i++) {
            const char *prefix = prefixes[i].prefix;

            if (prefix && strlen(prefix) == length && strncmp(prefix, xpath, length) == 0)
                module = prefixes[i].mod->name;
        }
        length += !length;
        buf_add(out, module ? module : xpath, module ? strlen(module) : length);
        xpath += length;
    }
}

/* Not lyd_eval_xpath3, which libyang 2.0 lacks. A condition that cannot be evaluated holds. */
static bool holds(const struct lyd_node *context, const char *condition,
                  const struct lysc_prefix *prefixes)
{
    struct ly_set *found = NULL;
    struct buf xpath = { 0 };
    bool result;

    buf_puts(&xpath, "current()[");
    add_with_module_names(&xpath, condition, prefixes);
    buf_puts(&xpath, "]");
    result = lyd_find_xpath(context, xpath.data, &found) != LY_SUCCESS || found->count;
    ly_set_free(found, NULL);
    buf_free(&xpath);
    return result;
}

static bool check_when(const struct lyd_node *node, struct error *error)
{
    struct lysc_when **whens = lysc_node_when(node->schema);

    for (size_t i = 0; i < LY_ARRAY_COUNT(whens); i++) {
        const char *condition = lyxp_get_expr(whens[i]->cond);

        if (!holds(whens[i]->context == node->schema ? node : lyd_parent(node), condition,
                   whens[i]->prefixes))
            return value_refuse_when(node->schema, condition, error);
    }
    return true;
}

static bool check_must(const struct lyd_node *node, struct error *error)
{
    const struct lysc_must *musts = lysc_node_musts(node->schema);

    for (size_t i = 0; i < LY_ARRAY_COUNT(musts); i++) {
        const char *condition = lyxp_get_expr(musts[i].cond);

        if (!holds(node, condition, musts[i].prefixes))
            return error_set(error, ERROR_INVALID_VALUE, "%s",
                             musts[i].emsg ? musts[i].emsg : condition);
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

        if (target && !(check_when(target, error) && check_must(target, error)))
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
