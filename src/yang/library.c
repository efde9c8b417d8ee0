/* The ietf-yang-library data (RFC 8525) that describes our schema. */
#include <inttypes.h>

#include "util/alloc.h"
#include "util/text.h"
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

    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(schema->context, &at));) {
        if (schema_is_served(module->name))
            hash = hash_text(hash_text(hash, module->name), module->revision);
    }
    return hash;
}

/* As the place to fetch a module from, libyang offers a file: URL, which no client can use. */
static bool is_unserved(const struct lyd_node *node)
{
    const char *name = node->schema->name;

    if (text_equal(name, "module") || text_equal(name, "import-only-module"))
        return !schema_is_served(tree_key(node));
    return !schema_is_served(node->schema->module->name) || text_equal(name, "location") ||
           (text_equal(name, "schema") && text_equal(lyd_parent(node)->schema->name, "module"));
}

static void drop_unserved(struct lyd_node *node)
{
    for (struct lyd_node *next; node; node = next) {
        next = node->next;
        if (is_unserved(node))
            lyd_free_tree(node);
        else
            drop_unserved(lyd_child(node));
    }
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
    drop_unserved(library);
    return library;
}
