#include "yang/edit.h"

#include <string.h>

#include "util/alloc.h"
#include "util/text.h"
#include "yang/value.h"

static struct lyd_node *with_mark(struct lyd_node *node, struct edit_mark mark)
{
    node->priv = memcpy(xcalloc(1, sizeof mark), &mark, sizeof mark);
    return node;
}

struct edit_mark *edit_mark(const struct lyd_node *node)
{
    return node->priv;
}

void edit_init(struct edit *edit, const struct schema *schema, enum edit_op op)
{
    *edit = (struct edit){ .schema = schema };
    edit->root = with_mark(tree_new_root(schema), (struct edit_mark){ schema->root, .op = op });
}

static void free_marks(struct lyd_node *node)
{
    free(node->priv);
    for (struct lyd_node *child = lyd_child(node); child; child = child->next)
        free_marks(child);
}

static void free_node(struct lyd_node *node)
{
    if (node)
        free_marks(node);
    lyd_free_tree(node);
}

void edit_clear(struct edit *edit)
{
    free_node(edit->root);
    edit->root = NULL;
}

struct lyd_node *edit_child(const struct lyd_node *parent, const struct lysc_node *schema)
{
    struct lyd_node *child = lyd_child(parent);

    while (child && (child->schema ? child->schema : edit_mark(child)->schema) != schema)
        child = child->next;
    return child;
}

bool edit_locate_error(const struct lyd_node *node, struct error *error)
{
    const struct edit_mark *mark = edit_mark(node);

    if (mark->schema->nodetype & LYD_NODE_TERM)
        tree_locate(error, lyd_parent(node), mark->schema);
    else
        tree_locate(error, node, NULL);
    return error_at_line(error, mark->line);
}

/* Makes the node outside the tree, so that a search for an equal node cannot find the node itself.
 */
static struct lyd_node *make(const struct edit *edit, const struct lyd_node *parent,
                             const struct edit_mark *mark, const char *const *values,
                             struct error *error)
{
    const struct lysc_node *schema = mark->schema;
    struct lyd_node *node = NULL;

    if (!(schema->nodetype & LYD_NODE_TERM) ||
        !(edit_op_removes(mark->op) || mark->op == EDIT_NONE))
        return value_make_node(edit->schema, parent, schema, values, error);
    lyd_new_opaq(NULL, edit->schema->context, schema->name, values[0] ? values[0] : "", NULL,
                 schema->module->name, &node);
    return allocated(node);
}

static struct lyd_node *find_same(const struct lyd_node *parent, const struct lyd_node *node)
{
    const struct lysc_node *schema = edit_mark(node)->schema;

    if (!(schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return edit_child(parent, schema);
    return node->schema ? tree_find_same(parent, node) : NULL;
}

static void refuse_duplicate(const struct lyd_node *same, struct error *error)
{
    const struct edit_mark *mark = edit_mark(same);

    if (mark->schema->nodetype == LYS_LIST)
        error_format(error, ERROR_BAD_ELEMENT, "this %s already has an entry, on line %u",
                     mark->schema->name, mark->line);
    else
        error_format(error, ERROR_BAD_ELEMENT, "\"%s\" is given twice", mark->schema->name);
    edit_locate_error(same, error);
}

/* Takes over `node`, and returns what stands for it in the tree. */
static struct lyd_node *insert(struct lyd_node *parent, struct lyd_node *node, bool once,
                               struct error *error)
{
    uint16_t type = edit_mark(node)->schema->nodetype;
    struct lyd_node *same = find_same(parent, node);

    if (same && once && type != LYS_LEAFLIST) {
        refuse_duplicate(same, error);
        free_node(node);
        return NULL;
    }
    if (same && !(type & LYD_NODE_TERM)) {
        free_node(node);
        return same;
    }
    free_node(same);
    if (lyd_insert_child(parent, node) != LY_SUCCESS)
        allocated(NULL);
    return node;
}

struct lyd_node *edit_add(const struct edit *edit, struct lyd_node *parent, struct edit_mark mark,
                          const char *const values[EDIT_MAX_KEYS], bool once, struct error *error)
{
    struct lyd_node *node = make(edit, parent, &mark, values, error);

    mark.whole = !values[0];
    if (node)
        node = insert(parent, with_mark(node, mark), once, error);
    if (!node)
        error->line = mark.line;
    return node;
}

struct lyd_node *edit_add_entry(const struct edit *edit, const char *name, enum edit_op op,
                                struct error *error)
{
    return edit_add(edit, edit->root, (struct edit_mark){ edit->schema->entry, .op = op },
                    (const char *[EDIT_MAX_KEYS]){ name }, false, error);
}

bool edit_add_leaf(const struct edit *edit, const char *name, const char *leaf, const char *value,
                   enum edit_op op, struct error *error)
{
    struct lyd_node *entry = edit_add_entry(edit, name, EDIT_MERGE, error);
    struct edit_mark mark = { .op = op };

    if (!entry)
        return false;
    mark.schema = value_find_setting(edit->schema->entry, NULL, leaf, error);
    if (!mark.schema)
        return error_about(error, name, NULL);
    if (!(mark.schema->nodetype & LYD_NODE_TERM) && (value || !edit_op_removes(op)))
        return error_invalid(error, name, NULL,
                             "\"%s\" is not a leaf; set address, neighbor, mtu or forwarding, or "
                             "use `ifyangctl edit`",
                             leaf);
    if (lysc_is_key(mark.schema))
        return error_invalid(error, name, leaf,
                             "the name is the entry's key; rename a link with `ip link set`");
    return edit_add(edit, entry, mark, (const char *[EDIT_MAX_KEYS]){ value }, false, error);
}

bool edit_op_named(const char *name, enum edit_op *op)
{
    static const char *const names[] = { "merge", "replace", "create", "delete", "remove", "none" };
    int found = text_index(name, names, COUNT_OF(names));

    if (found >= 0)
        *op = (enum edit_op)found;
    return found >= 0;
}

bool edit_op_removes(enum edit_op op)
{
    return op == EDIT_DELETE || op == EDIT_REMOVE;
}

bool edit_is_empty(const struct edit *edit)
{
    return !lyd_child(edit->root) && edit_mark(edit->root)->op == EDIT_MERGE;
}

static bool decides_all_below(const struct lyd_node *node)
{
    return node && edit_mark(node)->op != EDIT_MERGE && edit_mark(node)->op != EDIT_NONE;
}

bool edit_decides(const struct edit *edit, const char *name, const char *leaf)
{
    const struct lyd_node *entry = tree_find_entry(edit->root, name);
    const struct lyd_node *child = edit_child(entry, schema_child(edit->schema, leaf));

    return decides_all_below(edit->root) || decides_all_below(entry) ||
           (child && edit_mark(child)->op != EDIT_NONE);
}

bool edit_always_gives(const struct edit *edit, const char *leaf)
{
    const struct lysc_node *schema = schema_child(edit->schema, leaf);
    const struct lyd_node *entry = lyd_child(edit->root);

    while (entry && edit_child(entry, schema))
        entry = entry->next;
    return !entry;
}

static void accept_node(const struct lyd_node *node)
{
    struct edit_mark *mark = edit_mark(node);

    mark->line = 0;
    mark->op = mark->op == EDIT_CREATE ? EDIT_MERGE : mark->op;
    for (node = lyd_child_no_keys(node); node; node = node->next)
        accept_node(node);
}

void edit_accept(struct edit *edit)
{
    edit->accepted = true;
    accept_node(edit->root);
}

unsigned edit_line(const struct edit *edit, const struct error *error)
{
    struct lyd_node *entry = tree_find_entry(edit->root, error->entry);
    struct lyd_node *node = NULL;

    if (!entry)
        return 0;
    /* This leaves the nearest ancestor of a node that is not there. */
    if (error->leaf[0])
        lyd_find_path(entry, error->leaf, 0, &node);
    return edit_mark(node && edit_mark(node) ? node : entry)->line;
}
