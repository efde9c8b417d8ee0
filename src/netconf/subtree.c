/* Subtree filters (RFC 6241 section 6), matched node by node so that no value ends up in an XPath.
 */
#include <string.h>

#include "netconf/server.h"
#include "util/alloc.h"
#include "util/text.h"

static const char *namespace_of(const struct lyd_node *node)
{
    return node->schema ? node->schema->module->ns
                        : ((const struct lyd_node_opaq *)node)->name.module_ns;
}

static bool has_attributes(const struct lyd_node *filter, const struct lyd_node *node)
{
    const struct lyd_attr *wanted =
        filter->schema ? NULL : ((const struct lyd_node_opaq *)filter)->attr;

    for (; wanted; wanted = wanted->next) {
        const struct lyd_meta *meta = node->meta;

        while (meta &&
               (strcmp(meta->name, wanted->name.name) != 0 ||
                strcmp(identity_name(lyd_get_meta_value(meta)), identity_name(wanted->value)) != 0))
            meta = meta->next;
        if (!meta)
            return false;
    }
    return true;
}

/* An element without a namespace of its own, which inherits NETCONF's, matches in any module. */
static bool names(const struct lyd_node *filter, const struct lyd_node *node)
{
    const char *namespace = namespace_of(filter);

    return strcmp(LYD_NAME(filter), LYD_NAME(node)) == 0 &&
           (!namespace || !*namespace || strcmp(namespace, NETCONF_NAMESPACE) == 0 ||
            strcmp(namespace, namespace_of(node)) == 0) &&
           has_attributes(filter, node);
}

static bool is_content_match(const struct lyd_node *filter)
{
    const char *value = lyd_get_value(filter);

    return !lyd_child(filter) && value && value[strspn(value, " \t\r\n")];
}

static bool has_content(const struct lyd_node *filter, const struct lyd_node *node)
{
    const char *value = lyd_get_value(node);
    char *copy;
    bool equal;

    if (!value || !names(filter, node))
        return false;
    copy = xstrdup(lyd_get_value(filter));
    if (schema_type(node->schema)->basetype ==
        LY_TYPE_IDENT) /* whose prefix is the client's choice */
        equal = strcmp(identity_name(text_trim(copy)), identity_name(value)) == 0;
    else
        equal = strcmp(copy, value) == 0 || strcmp(text_trim(copy), value) == 0;
    free(copy);
    return equal;
}

static bool any_has_content(const struct lyd_node *filter, const struct lyd_node *node)
{
    while (node && !has_content(filter, node))
        node = node->next;
    return node;
}

void subtree_keep(const struct lyd_node *filters, struct lyd_node *siblings, unsigned depth)
{
    bool only_content = filters != NULL;

    for (const struct lyd_node *filter = filters; filter; filter = filter->next) {
        if (!is_content_match(filter))
            only_content = false;
        else if (!any_has_content(filter, siblings))
            return;
    }
    for (struct lyd_node *node = siblings; node; node = node->next) {
        if (only_content)
            tree_keep(node, depth);
        for (const struct lyd_node *filter = filters; filter && !only_content;
             filter = filter->next) {
            if (lyd_child(filter) && names(filter, node))
                subtree_keep(lyd_child(filter), lyd_child(node), depth);
            else if (is_content_match(filter) ? has_content(filter, node) : names(filter, node))
                tree_keep(node, depth);
        }
    }
}
