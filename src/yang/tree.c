/* Printing and filtering of data trees. */
#include "yang/tree.h"

#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

/* A node's private pointer says whether to keep all of it, or only what is marked below. */
static char whole, partly;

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
