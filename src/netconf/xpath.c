#include "netconf/xpath.h"

#include <string.h>

#include "netconf/prefix.h"
#include "util/alloc.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

/*
 * A literal is someone's text, unless all of it is an identity. libyang takes any prefix for a
 * module's name, so one that was declared as something else is spoiled. Returns the length with
 * quotes.
 */
static size_t add_literal(const struct ly_ctx *context, const struct element *element,
                          const char *at, struct buf *out)
{
    const char *end = strchrnul(at + 1, *at);
    char *prefix = allocated(strndup(at + 1, (size_t)(end - at - 1)));
    char *name = strchr(prefix, ':');
    const struct lys_module *module = NULL;
    size_t length = (size_t)(end - at) + (*end != '\0');

    if (name && *end) {
        *name++ = '\0';
        module = prefix_module(context, element, prefix);
    }
    if (module && schema_has_identity(module, name))
        buf_printf(out, "'%s:%s'", module->name, name);
    else if (name && *end &&
             schema_has_identity(ly_ctx_get_module_implemented(context, prefix), name))
        buf_printf(out, "'not-%s:%s'", prefix, name);
    else
        buf_add(out, at, length);
    free(prefix);
    return length;
}

/* A module that we lack has no nodes or annotations here, and nor has iana-if-type, which stands in
 * for it. */
static bool add_prefix(const struct schema *schema, const struct element *element, const char *at,
                       size_t length, struct buf *out, struct error *error)
{
    char *prefix = allocated(strndup(at, length));
    const struct lys_module *module = prefix_module(schema->context, element, prefix);
    bool ok = module || element_namespace(element, prefix);

    if (ok)
        buf_puts(out, module ? module->name : "iana-if-type");
    else
        error_format(error, ERROR_INVALID_VALUE,
                     "the XPath is wrong: its prefix \"%.40s\" is not declared; add "
                     "xmlns:%.40s=\"...\" to <%s>",
                     prefix, prefix, element->name);
    free(prefix);
    return ok;
}

bool xpath_translate(const struct schema *schema, const struct element *element, const char *xpath,
                     struct buf *out, struct error *error)
{
    static const char text_step[] = "/text()";
    size_t step = sizeof text_step - 1;

    buf_reserve(out, 0);
    for (const char *at = xpath + strspn(xpath, " \t\n"); *at;) {
        size_t length = strspn(at, NAME_CHARACTERS);

        if (*at == '\'' || *at == '"')
            length = add_literal(schema->context, element, at, out);
        else if (strncmp(at, text_step, step) == 0 && !at[step + strspn(at + step, " \t\n")])
            break; /* a reply holds elements, so text is selected by its leaf */
        else if (!length || at[length] != ':' || at[length + 1] == ':')
            buf_add(out, at, length += !length);
        else if (!add_prefix(schema, element, at, length, out, error))
            return false;
        at += length;
    }
    return true;
}
