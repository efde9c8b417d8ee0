/* The ietf-yang-library data (RFC 8525) that describes our schema. */
#include <inttypes.h>

#include "util/alloc.h"
#include "yang/tree.h"

static uint32_t hash_text(uint32_t hash, const char *text)
{
    for (; text && *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U; /* FNV-1a */
    return hash;
}

uint32_t library_content_id(const struct schema *schema)
{
    const struct lys_module *module;
    uint32_t hash = 2166136261U;

    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(schema->context, &at));)
        hash = hash_text(hash_text(hash, module->name), module->revision);
    return hash;
}

/* libyang offers file: URLs as the place to fetch each module from, which no client can use. */
static void drop_locations(struct lyd_node *library)
{
    struct ly_set *found = NULL;

    if (lyd_find_xpath(library,
                       "/ietf-yang-library:yang-library/module-set/*/location"
                       " | /ietf-yang-library:modules-state/module/schema",
                       &found) != LY_SUCCESS)
        return;
    for (uint32_t i = 0; i < found->count; i++)
        lyd_free_tree(found->dnodes[i]);
    ly_set_free(found, NULL);
}

struct lyd_node *library_build(const struct schema *schema)
{
    static const char *const datastores[] = {
        "/ietf-yang-library:yang-library/datastore[name='ietf-datastores:running']/schema",
        "/ietf-yang-library:yang-library/datastore[name='ietf-datastores:intended']/schema",
        "/ietf-yang-library:yang-library/datastore[name='ietf-datastores:candidate']/schema",
        "/ietf-yang-library:yang-library/datastore[name='ietf-datastores:operational']/schema",
    };
    struct lyd_node *library = NULL;

    if (ly_ctx_get_yanglib_data(schema->context, &library, "%" PRIu32, library_content_id(schema)))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(datastores); i++)
        lyd_new_path(library, NULL, datastores[i], "complete", 0, NULL);
    drop_locations(library);
    return library;
}
