#include "yang/value.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"
#include "util/guess.h"
#include "util/limits.h"
#include "util/text.h"

#define STANDARD "ietf-interfaces"
#define OURS "ifyang-interfaces"
#define ANY_LINK "; `ifyangctl show NAME` shows it for an existing link."

/* What helps beyond a node's type: with a wrong value, or for state, what to set in its place. */
static const struct advice {
    const char *module, *node;
    bool for_state;
    const char *text;
} advice[] = {
    { STANDARD, "type", false, " Common ones are ethernetCsmacd, l2vlan and bridge" ANY_LINK },
    { STANDARD, "speed", true, " (bandwidth overrides it)" },
    { STANDARD, "admin-status", true, " (enabled sets it)" },
    { OURS, "kind", false, " Common ones are vlan, bond, bridge, macvlan and dummy" ANY_LINK },
    { OURS, "bandwidth", false,
      " Give bits a second, at least 1; `ifyangctl set` also takes 100M or 2.5G." },
    { OURS, "vlan-id", false, " A VLAN id is from 1 to 4094." },
    { OURS, "mtu", true, " (the mtu of ietf-ip's ipv4 sets it)" },
    { "ietf-ip", "ip", false, " Give an address of this family, with no prefix length or zone." },
    { "ietf-ip", "mtu", false, " Give octets, at least 1280." },
    { "ietf-ip", "link-layer-address", false, " Write it as 02:00:5e:00:53:01." },
};

static const char *advice_on(const struct lysc_node *node)
{
    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        if (text_equal(advice[i].node, node->name) &&
            text_equal(advice[i].module, node->module->name) &&
            advice[i].for_state == !!(node->flags & LYS_CONFIG_R))
            return advice[i].text;
    }
    return "";
}

bool value_refuse_state(const struct lysc_node *node, struct error *error)
{
    return error_set(error, ERROR_INVALID_VALUE,
                     "\"%s\" is state data and cannot be configured%s; to export configuration "
                     "alone, use `ifyangctl get --datastore running`",
                     node->name, advice_on(node));
}

bool value_refuse_when(const struct lysc_node *node, const char *condition, struct error *error)
{
    if (!text_equal(node->module->name, OURS))
        return error_set(error, ERROR_UNKNOWN_ELEMENT, "\"%s\" is allowed only when %s", node->name,
                         condition);
    return error_set(
        error, ERROR_UNKNOWN_ELEMENT,
        "\"%s\" needs a \"kind\" that has one: a bridge has port, a bond has member and "
        "bond-mode, a vlan has vlan-id, and any sub-interface has parent",
        node->name);
}

void value_refuse_missing(const struct lysc_node *node, struct error *error)
{
    struct buf names = { 0 };

    if (node->nodetype == LYS_CHOICE) {
        SCHEMA_FOREACH(child, node)
            buf_printf(&names, "%s\"%s\"", names.length ? " or " : "", child->name);
    } else {
        buf_printf(&names, "\"%s\"", node->name);
    }
    if (text_equal(node->name, "type") && text_equal(node->module->name, STANDARD))
        error_format(
            error, ERROR_MISSING_ELEMENT,
            "`ifyangctl show` lists no interface of this name; to configure one before it "
            "exists, give its type too, such as ethernetCsmacd, or to create it, its kind");
    else
        error_format(error, ERROR_MISSING_ELEMENT, "this %s needs a %s", schema_parent(node)->name,
                     buf_text(&names));
    buf_free(&names);
}

static void refuse_unknown(const struct lysc_node *parent, const char *name, struct error *error)
{
    struct buf known = { 0 };
    struct guess guess = { .typed = name };
    size_t count = 0;

    SCHEMA_FOREACH(child, parent) {
        if (!(child->flags & LYS_CONFIG_W) || lysc_is_key(child))
            continue;
        buf_printf(&known, "%s%s", count++ ? ", " : "", child->name);
        guess_consider(&guess, child->name);
    }
    if (count == 1 && parent->nodetype == LYS_CONTAINER)
        error_format(error, ERROR_UNKNOWN_ELEMENT, "expected \"%s\", not \"%.100s\"", known.data,
                     name);
    else
        error_format(error, ERROR_UNKNOWN_ELEMENT, "%s %s has no leaf \"%.100s\"; it has %s",
                     strchr("aeiou", parent->name[0]) ? "an" : "a", parent->name, name,
                     buf_text(&known));
    if (count > 1)
        guess_offer(&guess, error);
    buf_free(&known);
}

const struct lysc_node *value_find_setting(const struct lysc_node *parent,
                                           const struct lys_module *module, const char *name,
                                           struct error *error)
{
    const struct lysc_node *child = schema_find(parent, module, name);

    if (child && (child->flags & LYS_CONFIG_W))
        return child;
    if (child)
        value_refuse_state(child, error);
    else
        refuse_unknown(parent, name, error);
    return NULL;
}

bool value_is_free_text(const struct lysc_node *leaf)
{
    const struct lysc_type *type = schema_type(leaf);

    return type->basetype == LY_TYPE_STRING && !((const struct lysc_type_str *)type)->patterns &&
           !lysc_is_key(leaf);
}

/* libyang checks the characters of a string only when it parses a document. */
static bool check_text(const struct schema *schema, const struct lysc_node *leaf, const char *text,
                       struct error *error)
{
    bool is_name =
        schema_type(leaf)->basetype == LY_TYPE_LEAFREF || leaf == lysc_node_child(schema->entry);
    const char *what = is_name ? "name" : leaf->name;
    size_t limit = is_name ? LIMIT_NAME : LIMIT_DESCRIPTION;
    size_t length = strlen(text);

    if (is_name && !length)
        return error_set(error, ERROR_INVALID_VALUE, "an interface name cannot be empty");
    if (length > limit)
        return error_set(error, ERROR_INVALID_VALUE, "the %s has %zu octets, and the limit is %zu",
                         what, length, limit);
    if (!text_is_legal(text, length))
        return error_set(error, ERROR_INVALID_VALUE,
                         "the %s is not UTF-8 or holds a control character, at octet %zu", what,
                         text_legal_span(text, length) + 1);
    return true;
}

static void describe_type(const struct lysc_type *type, struct buf *hint)
{
    if (type->basetype == LY_TYPE_BOOL)
        buf_puts(hint, " Use true or false.");
    if (type->basetype == LY_TYPE_ENUM) {
        const struct lysc_type_bitenum_item *items = ((const struct lysc_type_enum *)type)->enums;

        for (size_t i = 0; i < LY_ARRAY_COUNT(items); i++)
            buf_printf(hint, "%s%s", i ? ", " : " Use one of: ", items[i].name);
    }
    if (type->basetype >= LY_TYPE_UINT8 && type->basetype <= LY_TYPE_UINT64) {
        const struct lysc_range *range = ((const struct lysc_type_num *)type)->range;

        if (range && LY_ARRAY_COUNT(range->parts) == 1)
            buf_printf(hint, " Use a number from %" PRIu64 " to %" PRIu64 ".",
                       range->parts->min_u64, range->parts->max_u64);
    }
}

/* libyang says that a value is wrong, but not what would be right. */
static void refuse_value(const struct schema *schema, const struct lysc_node *leaf,
                         struct error *error)
{
    struct buf hint = { 0 };

    buf_puts(&hint, advice_on(leaf));
    if (!hint.length)
        describe_type(schema_type(leaf), &hint);
    schema_error(schema, ERROR_INVALID_VALUE, error);
    error_format(error, ERROR_INVALID_VALUE, "%.500s%s", error->message, buf_text(&hint));
    buf_free(&hint);
}

/* An identity without a module is looked for beside the first that is derived from the base. */
static bool add_term(const struct schema *schema, struct lyd_node *parent,
                     const struct lysc_node *leaf, const char *value, struct lyd_node **made,
                     struct error *error)
{
    const struct lysc_type_identityref *type = (const void *)schema_type(leaf);
    struct buf text = { 0 };
    bool ok;

    if (!check_text(schema, leaf, value, error))
        return false;
    if (type->basetype == LY_TYPE_BOOL) /* templates write "False" */
        value = strcasecmp(value, "true") == 0    ? "true"
                : strcasecmp(value, "false") == 0 ? "false"
                                                  : value;
    if (type->basetype == LY_TYPE_IDENT && !strchr(value, ':') && type->bases[0]->derived)
        buf_printf(&text, "%s:%s", type->bases[0]->derived[0]->module->name, value);
    ok = lyd_new_term(parent, leaf->module, leaf->name, text.data ? text.data : value, 0, made) ==
         LY_SUCCESS;
    if (!ok)
        refuse_value(schema, leaf, error);
    buf_free(&text);
    return ok;
}

static bool add_entry(const struct schema *schema, struct lyd_node *parent,
                      const struct lysc_node *list, const char *const *keys, struct lyd_node **made,
                      struct error *error)
{
    const struct lysc_node *key = lysc_node_child(list);

    for (size_t i = 0; lysc_is_key(key); i++, key = key->next) {
        if (!check_text(schema, key, keys[i], error))
            return false;
    }
    if (lyd_new_list(parent, list->module, list->name, 0, made, keys[0], keys[1], keys[2],
                     keys[3]) == LY_SUCCESS)
        return true;
    refuse_value(schema, lysc_node_child(list), error);
    return false;
}

struct lyd_node *value_make_node(const struct schema *schema, const struct lyd_node *parent,
                                 const struct lysc_node *node, const char *const *values,
                                 struct error *error)
{
    struct lyd_node *holder = tree_copy_bare(parent);
    struct lyd_node *made = NULL;
    bool ok = true;

    if (node->nodetype == LYS_LIST)
        ok = add_entry(schema, holder, node, values, &made, error);
    else if (node->nodetype & LYD_NODE_TERM)
        ok = add_term(schema, holder, node, values[0], &made, error);
    else
        lyd_new_inner(holder, node->module, node->name, 0, &made);
    if (ok)
        lyd_unlink_tree(allocated(made));
    else
        tree_locate(error, parent, node);
    lyd_free_tree(holder);
    return ok ? made : NULL;
}
