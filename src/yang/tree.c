/* Finding, printing and filtering in data trees. */
#include "yang/tree.h"

#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

/* A node's private pointer says whether to keep all of it, or only what is marked below. */
static char whole, partly;

struct lyd_node *tree_new_root(const struct schema *schema)
{
    struct lyd_node *root = NULL;

    lyd_new_inner(NULL, schema->standard, schema->root->name, 0, &root);
    return allocated(root);
}

struct lyd_node *tree_copy_bare(const struct lyd_node *node)
{
    struct lyd_node *copy = NULL;

    lyd_dup_single(node, NULL, 0, &copy);
    return allocated(copy);
}

struct lyd_node *tree_child(const struct lyd_node *parent, const struct lysc_node *schema,
                            const char *value)
{
    struct lyd_node *found = NULL;

    lyd_find_sibling_val(lyd_child(parent), schema, value, 0, &found);
    return found;
}

struct lyd_node *tree_twin(const struct lyd_node *parent, const struct lyd_node *like)
{
    struct lyd_node *found = NULL;

    lyd_find_sibling_first(lyd_child(parent), like, &found);
    return found;
}

/* A name may hold both kinds of quote, so an entry is found by a twin and never by a path. */
struct lyd_node *tree_find_entry(const struct lyd_node *root, const char *name)
{
    struct lyd_node *holder = tree_copy_bare(root);
    struct lyd_node *entry = NULL;

    if (lyd_new_list(holder, NULL, "interface", 0, &entry, name) == LY_SUCCESS)
        entry = tree_twin(root, entry);
    lyd_free_tree(holder);
    return entry;
}

const char *tree_key(const struct lyd_node *entry)
{
    return lyd_get_value(lyd_child(entry));
}

/* The path from the interface's entry to `to`, with the keys of `node` and its ancestors. */
static void add_path(struct buf *path, const struct lysc_node *to, const struct lyd_node *node)
{
    const struct lysc_node *parent = lysc_data_parent(to);
    bool here = node && node->schema == to;

    if (!parent || !parent->parent)
        return;
    add_path(path, parent, here ? lyd_parent(node) : node);
    buf_puts(path, path->length ? "/" : "");
    if (to->module != parent->module)
        buf_printf(path, "%s:", to->module->name);
    buf_puts(path, to->name);
    for (node = here ? lyd_child(node) : NULL; node && lysc_is_key(node->schema);
         node = node->next) {
        buf_printf(path, "[%s=", node->schema->name);
        text_quote_xpath(path, lyd_get_value(node));
        buf_puts(path, "]");
    }
}

static void locate(struct error *error, const char *name, const struct lyd_node *node,
                   const struct lysc_node *to)
{
    struct buf path = { 0 };

    add_path(&path, to, node);
    error_locate(error, name, path.data);
    buf_free(&path);
}

void tree_locate(struct error *error, const struct lyd_node *node, const struct lysc_node *below)
{
    const struct lyd_node *entry = node;

    while (entry->parent && entry->parent->parent)
        entry = lyd_parent(entry);
    locate(error, entry->parent ? tree_key(entry) : NULL, node, below ? below : node->schema);
}

void tree_locate_in(struct error *error, const char *name, const struct lysc_node *below)
{
    locate(error, name, NULL, below);
}

void tree_print(const struct lyd_node *tree, bool xml, struct buf *out)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = allocated(open_memstream(&text, &length));

    /* libyang's own memory output reallocates for every character. */
    __fsetlocking(stream, FSETLOCKING_BYCALLER);
    if (lyd_print_file(stream, tree, xml ? LYD_XML : LYD_JSON, LYD_PRINT_WITHSIBLINGS) !=
        LY_SUCCESS)
        allocated(NULL); /* nothing else can fail, and half a document must not be stored */
    if (fclose(stream) != 0)
        allocated(NULL);
    text_escape_document(out, text, xml);
    free(text);
}

void tree_join(struct lyd_node **forest, struct lyd_node *tree)
{
    if (tree)
        lyd_insert_sibling(*forest, tree, forest);
}

void tree_keep(struct lyd_node *node, unsigned depth)
{
    if (node->priv != &whole)
        node->priv = depth == ALL_LEVELS ? &whole : &partly;
    for (struct lyd_node *child = lyd_child(node); depth > 1 && child; child = child->next)
        tree_keep(child, depth - 1);
    while ((node = lyd_parent(node)) && !node->priv)
        node->priv = &partly;
}

/* Returns the first sibling that is left. */
static struct lyd_node *prune_siblings(struct lyd_node *node)
{
    struct lyd_node *first = NULL;

    for (struct lyd_node *next; node; node = next) {
        next = node->next;
        if (!node->priv && !lysc_is_key(node->schema)) {
            lyd_free_tree(node);
            continue;
        }
        if (node->priv == &partly)
            prune_siblings(lyd_child(node));
        first = first ? first : node;
    }
    return first;
}

static void clear_marks(struct lyd_node *node)
{
    for (; node; node = node->next) {
        node->priv = NULL;
        clear_marks(lyd_child(node));
    }
}

void tree_prune(struct lyd_node **forest)
{
    *forest = prune_siblings(*forest);
    clear_marks(*forest);
}

static LY_ERR find_from_root(const struct lyd_node *forest, const char *xpath,
                             struct ly_set **found)
{
#ifdef HAVE_LIBYANG_3
    return lyd_find_xpath3(NULL, forest, xpath, LY_VALUE_JSON, NULL, NULL, found);
#else
    return lyd_find_xpath3(NULL, forest, xpath, NULL, found);
#endif
}

bool tree_keep_xpath(const struct schema *schema, struct lyd_node *forest, const char *xpath,
                     unsigned depth, struct error *error)
{
    struct ly_set *found = NULL;

    if (!forest)
        return true;
    /* libyang's node sets cannot hold the root. */
    if (find_from_root(forest, strcmp(xpath, "/") == 0 ? "/*" : xpath, &found) != LY_SUCCESS) {
        schema_error(schema, ERROR_INVALID_VALUE, error);
        return error_set(error, ERROR_INVALID_VALUE, "cannot use the XPath: %s", error->message);
    }
    for (uint32_t i = 0; i < found->count; i++)
        tree_keep(found->dnodes[i], depth);
    ly_set_free(found, NULL);
    return true;
}
