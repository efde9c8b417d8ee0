/* Finding in data trees, and printing them. */
#include "yang/tree.h"

#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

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

struct lyd_node *tree_find_same(const struct lyd_node *parent, const struct lyd_node *like)
{
    struct lyd_node *found = NULL;

    lyd_find_sibling_first(lyd_child(parent), like, &found);
    return found;
}

/* A name may hold both kinds of quote, so an entry is found by a node like it and never by a path.
 */
struct lyd_node *tree_find_entry(const struct lyd_node *root, const char *name)
{
    struct lyd_node *holder = tree_copy_bare(root);
    struct lyd_node *entry = NULL;

    if (lyd_new_list(holder, NULL, "interface", 0, &entry, name) == LY_SUCCESS)
        entry = tree_find_same(root, entry);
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
    const struct lysc_node *parent = schema_parent(to);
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

const char *tree_annotation(const struct lyd_node *node, const char *name)
{
    for (const struct lyd_meta *meta = node->meta; meta; meta = meta->next) {
        if (strcmp(meta->name, name) == 0)
            return lyd_get_meta_value(meta);
    }
    return NULL;
}

/*
 * libyang 3 leaves out the module of an identity where it is the leaf's own, and libyang 2 does
 * not. The pattern cannot be part of a string, in which its quotes would be escaped.
 */
static void qualify_kinds(struct buf *out, char *json)
{
    static const char member[] = "\"ifyang-interfaces:kind\": \"";

    for (char *found; (found = strstr(json, member)); json = found + strlen(member)) {
        const char *value = found + strlen(member);

        *found = '\0';
        text_escape_document(out, json, false);
        buf_puts(out, member);
        if (value[strcspn(value, ":\"")] != ':')
            buf_puts(out, "ifyang-interfaces:");
    }
    text_escape_document(out, json, false);
}

void tree_print(const struct lyd_node *tree, bool xml, struct buf *out)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = allocated(open_memstream(&text, &length));

    /* libyang's own memory output reallocates for every character. */
    __fsetlocking(stream, FSETLOCKING_BYCALLER);
    if (lyd_print_file(stream, tree, xml ? LYD_XML : LYD_JSON, LYD_PRINT_SIBLINGS) != LY_SUCCESS)
        allocated(NULL); /* nothing else can fail, and half a document must not be stored */
    if (fclose(stream) != 0)
        allocated(NULL);
    if (xml)
        text_escape_document(out, text, true);
    else
        qualify_kinds(out, text);
    free(text);
}

void tree_join(struct lyd_node **forest, struct lyd_node *tree)
{
    if (tree)
        lyd_insert_sibling(*forest, tree, forest);
}
