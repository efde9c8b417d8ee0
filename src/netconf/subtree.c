#include "netconf/subtree.h"

#include <string.h>
#include <strings.h>

#include "netconf/prefix.h"
#include "util/text.h"

static bool is_identity(const struct element *filter, const char *text,
                        const struct lysc_ident *identity)
{
    const struct lys_module *module = identity->module;

    return text_equal(prefix_strip(module->ctx, filter, text, module->name), identity->name);
}

/* The only annotation that we give is the origin, which is an identity. */
static bool has_attributes(const struct element *filter, const struct lyd_node *node)
{
    const struct lyd_meta *origin = lyd_find_meta(node->meta, NULL, "ietf-origin:origin");

    for (size_t i = 0; i < filter->attribute_count; i++) {
        const struct attribute *wanted = &filter->attributes[i];

        if (!origin || !text_equal(wanted->name, origin->name) ||
            (wanted->uri[0] && !text_equal(wanted->uri, origin->annotation->module->ns)) ||
            !is_identity(filter, wanted->value, origin->value.ident))
            return false;
    }
    return true;
}

/* An element without a namespace of its own, which inherits its operation's, matches in any module.
 */
static bool names(const struct element *filter, const struct lyd_node *node)
{
    const struct element *operation = filter;

    if (strcmp(filter->name, node->schema->name) != 0)
        return false;
    while (operation->parent->parent)
        operation = operation->parent;
    return (element_is_plain(filter) || text_equal(filter->uri, node->schema->module->ns) ||
            text_equal(filter->uri, operation->uri)) &&
           has_attributes(filter, node);
}

static bool is_content_match(const struct element *filter)
{
    return !filter->child && filter->value[0];
}

/* A value matches in any of its spellings. */
static bool has_content(const struct element *filter, const struct lyd_node *node)
{
    const char *value = lyd_get_value(node);
    const struct lysc_type *type;

    if (!value || !names(filter, node))
        return false;
    type = schema_type(node->schema);
    if (type->basetype == LY_TYPE_IDENT)
        return is_identity(filter, filter->value,
                           ((const struct lyd_node_term *)node)->value.ident);
    if (text_equal(filter->text.data, value) || text_equal(filter->value, value))
        return true;
    /* Those with a pattern are addresses and dates, whose letters have no case. */
    if (type->basetype == LY_TYPE_STRING && !((const struct lysc_type_str *)type)->patterns)
        return false;
    return (type->basetype == LY_TYPE_STRING && strcasecmp(filter->value, value) == 0) ||
           lyd_value_compare((const struct lyd_node_term *)node, filter->value,
                             strlen(filter->value)) == LY_SUCCESS;
}

static bool any_has_content(const struct element *filter, const struct lyd_node *node)
{
    while (node && !has_content(filter, node))
        node = node->next;
    return node;
}

void subtree_select(const struct element *filters, struct lyd_node *siblings, struct ly_set *found)
{
    bool only_content = filters->child;

    ELEMENT_FOREACH(filter, filters) {
        if (!is_content_match(filter))
            only_content = false;
        else if (!any_has_content(filter, siblings))
            return;
    }
    for (struct lyd_node *node = siblings; node; node = node->next) {
        bool selected = only_content;

        for (const struct element *filter = filters->child; filter && !only_content;
             filter = filter->next) {
            if (!filter->child)
                selected |=
                    is_content_match(filter) ? has_content(filter, node) : names(filter, node);
            else if (names(filter, node))
                subtree_select(filter, lyd_child(node), found);
        }
        if (selected)
            ly_set_add(found, node, true, NULL);
    }
}
