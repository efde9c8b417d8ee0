#include "netconf/prefix.h"

#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

const struct lys_module *prefix_module(const struct ly_ctx *context, const struct element *element,
                                       const char *prefix)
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

/* A prefix that stands for nothing passes, since XML libraries drop declarations that only text
 * uses. */
const char *prefix_strip(const struct ly_ctx *context, const struct element *element,
                         const char *text, const char *module)
{
    const char *name = identity_name(text);
    const struct lys_module *meant;
    char *prefix;
    bool fits;

    if (name == text)
        return text;
    prefix = allocated(strndup(text, (size_t)(name - text - 1)));
    meant = prefix_module(context, element, prefix);
    fits = meant ? text_equal(meant->name, module) : !element_namespace(element, prefix);
    free(prefix);
    return fits ? name : text;
}
