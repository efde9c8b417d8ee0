#include <string.h>

#include "util/alloc.h"
#include "util/text.h"
#include "yang/embedded.h"
#include "yang/tree.h"

const char *const property_names[PROPERTY_COUNT] = {
    [PROPERTY_PHYSICAL] = "physical",           [PROPERTY_VIRTUAL] = "virtual",
    [PROPERTY_SUB_INTERFACE] = "sub-interface", [PROPERTY_POINT_TO_POINT] = "point-to-point",
    [PROPERTY_MULTICAST] = "multicast",         [PROPERTY_ETHERNET_LIKE] = "ethernet-like",
};

static const char *interface_features[] = { "arbitrary-names", "pre-provisioning", "if-mib", NULL };
static const char *ip_features[] = { "ipv4-non-contiguous-netmasks", NULL }; /* for `netmask` */

static const struct module_spec served_modules[] = {
    { "ietf-interfaces", interface_features },
    { "ietf-ip", ip_features },
    { .name = "iana-if-type" },
    { .name = "ietf-origin" },
    { .name = "ifyang-interface-properties" },
    { .name = "ifyang-interfaces" },
    { .name = "ifyang-deviations" },
};

const char *schema_module_text(const char *name)
{
    const struct embedded_module *module = embedded_modules;

    while (module->name && strcmp(module->name, name) != 0)
        module++;
    return module->text;
}

bool schema_is_served(const char *module)
{
    static const char *const from_libyang[] = { "ietf-yang-library", "ietf-datastores",
                                                "ietf-yang-metadata", "ietf-yang-types",
                                                "ietf-inet-types" };

    return schema_module_text(module) ||
           text_index(module, from_libyang, COUNT_OF(from_libyang)) >= 0;
}

static LY_ERR find_module(const char *name, const char *revision, const char *submodule,
                          const char *submodule_revision, void *context, LYS_INFORMAT *format,
                          const char **text, ly_module_imp_data_free_clb *free_text)
{
    *format = LYS_IN_YANG;
    *free_text = NULL;
    *text = submodule ? NULL : schema_module_text(name);
    return *text ? LY_SUCCESS : LY_ENOTFOUND;
}

static const char *last_message(const struct schema *schema)
{
    const struct ly_err_item *item = ly_err_last(schema->context);

    return item && item->msg ? item->msg : "libyang gave no reason";
}

bool schema_error(const struct schema *schema, enum error_tag tag, struct error *error)
{
    return error_set(error, tag, "%s", last_message(schema));
}

bool schema_load(struct schema *schema, const struct module_spec *modules, size_t count,
                 struct error *error)
{
    for (const struct module_spec *spec = modules; count--; spec++) {
        if (!ly_ctx_load_module(schema->context, spec->name, NULL, spec->features))
            return error_set(error, ERROR_OPERATION_FAILED,
                             "libyang cannot load the built-in YANG module %s: %s", spec->name,
                             last_message(schema));
    }
    if (ly_ctx_compile(schema->context) != LY_SUCCESS)
        return schema_error(schema, ERROR_OPERATION_FAILED, error);
    /* Compiling makes all nodes anew. */
    schema->root = lys_find_path(schema->context, NULL, "/ietf-interfaces:interfaces", 0);
    schema->entry = lysc_node_child(schema->root);
    return true;
}

static void find_properties(struct schema *schema)
{
    const struct lys_module *module =
        ly_ctx_get_module_implemented(schema->context, "ifyang-interface-properties");

    for (size_t i = 0; i < LY_ARRAY_COUNT(module->identities); i++) {
        int property = text_index(module->identities[i].name, property_names, PROPERTY_COUNT);

        if (property >= 0)
            schema->properties[property] = &module->identities[i];
    }
}

static struct schema *schema_new(struct error *error)
{
    struct schema *schema = xcalloc(1, sizeof *schema);

    ly_log_options(LY_LOSTORE_LAST); /* every message that matters comes back as an error */
    if (ly_ctx_new(compat_module_folder(), LY_CTX_DISABLE_SEARCHDIR_CWD | COMPAT_COMPILE_ONCE,
                   &schema->context) != LY_SUCCESS) {
        error_format(error, ERROR_OPERATION_FAILED,
                     "libyang cannot load its own YANG modules; install libyang again");
        free(schema);
        return NULL;
    }
    ly_ctx_set_options(schema->context, LY_CTX_DISABLE_SEARCHDIRS);
    ly_ctx_set_module_imp_clb(schema->context, find_module, NULL);
    return schema;
}

struct schema *schema_open(struct error *error)
{
    struct schema *schema = schema_new(error);

    if (!schema || !schema_load(schema, served_modules, COUNT_OF(served_modules), error)) {
        schema_close(schema);
        return NULL;
    }
    schema->standard = ly_ctx_get_module_implemented(schema->context, "ietf-interfaces");
    schema->ours = ly_ctx_get_module_implemented(schema->context, "ifyang-interfaces");
    schema->ip = ly_ctx_get_module_implemented(schema->context, "ietf-ip");
    schema->origin = ly_ctx_get_module_implemented(schema->context, "ietf-origin");
    find_properties(schema);
    return schema;
}

void schema_close(struct schema *schema)
{
    if (!schema)
        return;
    ly_ctx_destroy(schema->context);
    free(schema);
}

bool schema_kind_has(const struct schema *schema, const char *kind, enum property property)
{
    struct lysc_ident *const *kinds = schema->properties[property]->derived;

    for (size_t i = 0; i < LY_ARRAY_COUNT(kinds); i++) {
        if (strcmp(kinds[i]->name, kind) == 0)
            return true;
    }
    return false;
}

bool schema_kind_counts(const struct schema *schema, const char *kind, const char *leaf)
{
    return !strstr(leaf, "multicast") || schema_kind_has(schema, kind, PROPERTY_MULTICAST);
}

const struct lysc_node *schema_find(const struct lysc_node *parent, const struct lys_module *module,
                                    const char *name)
{
    const struct lysc_module *top = !parent && module ? module->compiled : NULL;
    const struct lysc_node *found = NULL;

    if (!parent && !top)
        return NULL;
    for (const struct lysc_node *child = NULL; (child = lys_getnext(child, parent, top, 0));) {
        if (strcmp(child->name, name) != 0)
            continue;
        if (!module || child->module == module)
            return child;
        found = child;
    }
    return found;
}

const struct lysc_node *schema_child(const struct schema *schema, const char *name)
{
    return schema_find(schema->entry, NULL, name);
}

const struct lysc_node *schema_parent(const struct lysc_node *node)
{
    do
        node = node->parent;
    while (node && (node->nodetype & (LYS_CHOICE | LYS_CASE)));
    return node;
}

const struct lysc_type *schema_type(const struct lysc_node *leaf)
{
    if (leaf->nodetype == LYS_LEAFLIST)
        return ((const struct lysc_node_leaflist *)leaf)->type;
    return ((const struct lysc_node_leaf *)leaf)->type;
}

bool schema_has_identity(const struct lys_module *module, const char *name)
{
    for (size_t i = 0; module && i < LY_ARRAY_COUNT(module->identities); i++) {
        if (text_equal(module->identities[i].name, name))
            return true;
    }
    return false;
}
