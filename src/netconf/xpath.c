#include "netconf/xpath.h"

#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

/* What a prefix stands for: as declared, or else by a module's name or its own prefix. */
static const struct lys_module *xpath_module(const struct ly_ctx *context,
                                             const struct element *element, const char *prefix)
{
    const char *uri = element_namespace(element, prefix);
    const struct lys_module *module;

    if (uri)
        return ly_ctx_get_module_implemented_ns(context, uri);
    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(context, &at));) {
        if (module->implemented &&
            (text_equal(module->name, prefix) || text_equal(module->prefix, prefix)))
            break;
    }
    return module;
}

/* A literal is someone's text, unless all of it is an identity. Returns its length with quotes. */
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
        module = xpath_module(context, element, prefix);
    }
    if (module && schema_has_identity(module, name))
        buf_printf(out, "'%s:%s'", module->name, name);
    else
        buf_add(out, at, length);
    free(prefix);
    return length;
}

/* A module that we lack has no data here, and nor has ietf-origin, which stands in for it. */
static bool add_prefix(const struct schema *schema, const struct element *element, const char *at,
                       size_t length, struct buf *out, struct error *error)
{
    char *prefix = allocated(strndup(at, length));
    const struct lys_module *module = xpath_module(schema->context, element, prefix);
    bool ok = module || element_namespace(element, prefix);

    if (ok)
        buf_puts(out, (module ? module : schema->origin)->name);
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
