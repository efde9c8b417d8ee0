/* Applies an edit to a copy of the running tree, as RFC 6241 section 7.2 defines, and validates it.
 */
#include <string.h>

#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"
#include "yang/running.h"
#include "yang/tree.h"

struct editor {
    const struct schema *schema;
    const struct rows *rows;
    struct lyd_node *interfaces;
    struct lyd_node *scratch; /* holds an entry while we look for its twin */
    struct error *error;
};

static struct lyd_node *find_leaf(const struct lyd_node *entry, const struct lysc_node *leaf,
                                  const char *value)
{
    struct lyd_node *found = NULL;

    lyd_find_sibling_val(lyd_child(entry), leaf, leaf->nodetype == LYS_LEAFLIST ? value : NULL, 0,
                         &found);
    return found;
}

/* libyang checks the characters of a string only when it parses a document. */
static bool check_text(const char *what, const char *text, size_t limit, struct error *error)
{
    size_t length = strlen(text);

    if (length > limit)
        return error_set(error, ERROR_TOO_BIG, "the %s has %zu octets, and the limit is %zu", what,
                         length, limit);
    if (!text_is_legal(text, length))
        return error_set(error, ERROR_INVALID_VALUE,
                         "the %s is not UTF-8 or holds a control character, at octet %zu", what,
                         text_legal_span(text, length) + 1);
    return true;
}

static bool check_name(const char *name, struct error *error)
{
    return name[0] ? check_text("name", name, LIMIT_NAME, error)
                   : error_set(error, ERROR_INVALID_VALUE, "an interface name cannot be empty");
}

/* libyang says that a value is wrong, but not what would be right. */
static bool refuse_value(struct editor *editor, const struct lysc_node *leaf)
{
    LY_DATA_TYPE type = schema_base_type(leaf);
    struct buf hint = { 0 };

    if (type == LY_TYPE_BOOL)
        buf_puts(&hint, " Use true or false.");
    if (type == LY_TYPE_IDENT)
        buf_printf(&hint, " Common ones are %s; `ifyangctl show NAME` gives that of any link.",
                   leaf->module == editor->schema->ours ? "vlan, bond, bridge, macvlan and dummy"
                                                        : "ethernetCsmacd, l2vlan and bridge");
    if (type == LY_TYPE_UINT16)
        buf_puts(&hint, " A VLAN id is from 1 to 4094.");
    if (type == LY_TYPE_UINT64)
        buf_puts(&hint,
                 " Give bits a second, at least 1; `ifyangctl set` also takes 100M or 2.5G.");
    if (type == LY_TYPE_ENUM) {
        const struct lysc_type_bitenum_item *items =
            ((const struct lysc_type_enum *)((const struct lysc_node_leaf *)leaf)->type)->enums;

        for (size_t i = 0; i < LY_ARRAY_COUNT(items); i++)
            buf_printf(&hint, "%s%s", i ? ", " : " Use one of: ", items[i].name);
    }
    schema_error(editor->schema, ERROR_INVALID_VALUE, editor->error);
    error_format(editor->error, ERROR_INVALID_VALUE, "%.500s%s", editor->error->message,
                 buf_text(&hint));
    buf_free(&hint);
    return false;
}

static bool set_leaf(struct editor *editor, struct lyd_node *entry, const struct lysc_node *leaf,
                     const char *value)
{
    struct buf text = { 0 };
    bool ok;

    if (schema_base_type(leaf) == LY_TYPE_LEAFREF
            ? !check_name(value, editor->error)
            : !check_text(leaf->name, value, LIMIT_DESCRIPTION, editor->error))
        return false;
    if (strcmp(leaf->name, "type") == 0 && !strchr(value, ':'))
        buf_puts(&text, "iana-if-type:");
    buf_puts(&text, value);
    lyd_free_tree(find_leaf(entry, leaf, value));
    ok = lyd_new_term(entry, leaf->module, leaf->name, text.data, 0, NULL) == LY_SUCCESS;
    buf_free(&text);
    return ok || refuse_value(editor, leaf);
}

static bool check_existence(enum edit_op op, bool exists, struct error *error)
{
    if (op == EDIT_CREATE && exists)
        return error_set(error, ERROR_DATA_EXISTS, "this is already configured");
    if (op == EDIT_DELETE && !exists)
        return error_set(error, ERROR_DATA_MISSING, "this is not configured");
    return true;
}

static bool change_leaf(struct editor *editor, struct lyd_node *entry, const struct lysc_node *leaf,
                        const struct edit_leaf *change)
{
    struct lyd_node *found = find_leaf(entry, leaf, change->value);

    if (lysc_is_key(leaf))
        return error_set(editor->error, ERROR_INVALID_VALUE,
                         "the name is the entry's key; rename a link with `ip link set`");
    if (!check_existence(change->op, found, editor->error))
        return false;
    if (!edit_op_removes(change->op))
        return change->op == EDIT_NONE || set_leaf(editor, entry, leaf, change->value);
    for (; found; found = find_leaf(entry, leaf, change->value))
        lyd_free_tree(found);
    return true;
}

static bool apply_leaf(struct editor *editor, struct lyd_node *entry, const char *entry_name,
                       const struct edit_leaf *change)
{
    const struct lysc_node *leaf = schema_setting(editor->schema, change->name, editor->error);

    if (leaf && change_leaf(editor, entry, leaf, change))
        return true;
    schema_error_about(editor->schema, editor->error, entry_name, leaf);
    return error_at_line(editor->error, change->line);
}

/* A type that the edit does not give follows a kind that it does, or else the link. */
static bool fill_type(struct editor *editor, struct lyd_node *entry,
                      const struct edit_entry *change)
{
    const struct lysc_node *type = schema_child(editor->schema, "type");
    const struct lyd_node *kind = find_leaf(entry, schema_child(editor->schema, "kind"), NULL);
    const struct link *link = rows_named(editor->rows, change->name);
    const struct kind *source = link ? link->info.kind : NULL;

    if (find_leaf(entry, type, NULL) &&
        (edit_find_leaf(change, "type") || !kind || !edit_find_leaf(change, "kind")))
        return true;
    if (kind)
        source = kind_named(identity_name(lyd_get_value(kind)));
    if (source)
        return set_leaf(editor, entry, type, source->type->identity);
    error_format(editor->error, ERROR_MISSING_ELEMENT,
                 "`ifyangctl show` lists no interface of this name; to configure one before it "
                 "exists, give its type too, such as ethernetCsmacd, or to create it, its kind");
    return error_about(editor->error, change->name, "type");
}

static bool is_bare(const struct lyd_node *entry)
{
    return !lyd_child(entry)->next->next;
}

static bool change_entry(struct editor *editor, struct lyd_node *fresh,
                         const struct edit_entry *change)
{
    struct lyd_node *entry = NULL;

    lyd_find_sibling_first(lyd_child(editor->interfaces), fresh, &entry);
    if (!check_existence(change->op == EDIT_NONE ? EDIT_DELETE : change->op, entry, editor->error))
        return error_about(editor->error, change->name, NULL);
    if (edit_op_removes(change->op) || change->op == EDIT_REPLACE) {
        lyd_free_tree(entry);
        entry = NULL;
    }
    if (edit_op_removes(change->op))
        return true;
    if (!entry) {
        lyd_insert_child(editor->interfaces, fresh);
        entry = fresh;
    }
    for (size_t i = 0; i < change->leaf_count; i++) {
        if (!apply_leaf(editor, entry, change->name, &change->leaves[i]))
            return false;
    }
    if (!fill_type(editor, entry, change))
        return false;
    if (change->prune && is_bare(entry))
        lyd_free_tree(entry);
    return true;
}

/* A name may hold both kinds of quote, so an entry is found by a twin and never by a path. */
static bool apply_entry(struct editor *editor, const struct edit_entry *change)
{
    struct lyd_node *fresh = NULL;
    bool ok = check_name(change->name, editor->error);

    if (ok) {
        lyd_new_list(editor->scratch, NULL, "interface", 0, &fresh, change->name);
        ok = change_entry(editor, allocated(fresh), change);
        lyd_free_tree(lyd_child(editor->scratch));
    }
    if (!ok && !editor->error->line)
        editor->error->line = change->line;
    return ok;
}

static bool apply_entries(struct editor *editor, const struct edit *edit)
{
    size_t count = 0;

    for (size_t i = 0; !edit_op_removes(edit->op) && i < edit->count; i++) {
        if (!apply_entry(editor, &edit->entries[i]))
            return false;
    }
    for (const struct lyd_node *node = lyd_child(editor->interfaces); node; node = node->next)
        count++;
    return count <= LIMIT_ENTRIES ||
           error_set(editor->error, ERROR_TOO_BIG,
                     "that would make %zu entries, and the limit is %d", count, LIMIT_ENTRIES);
}

/* Values and keys were checked one by one, so what is left to fail is a leaf's `when`. */
static bool refuse_tree(struct editor *editor, const struct edit *edit)
{
    const char *location = schema_error_location(editor->schema);
    struct buf step = { 0 };

    schema_error(editor->schema, ERROR_INVALID_VALUE, editor->error);
    for (size_t i = 0; i < edit->count && !editor->error->entry[0]; i++) {
        const struct edit_entry *entry = &edit->entries[i];
        char quote = strchr(entry->name, '\'') ? '"' : '\'';

        for (size_t j = 0; j < entry->leaf_count; j++) {
            const struct lysc_node *leaf = schema_child(editor->schema, entry->leaves[j].name);

            buf_truncate(&step, 0);
            buf_printf(&step, "=%c%s%c]/%s:%s", quote, entry->name, quote, leaf->module->name,
                       leaf->name);
            if (!strstr(location, step.data))
                continue;
            error_format(
                editor->error, ERROR_UNKNOWN_ELEMENT,
                "\"%s\" needs a \"kind\" that has one: a bridge has port, a bond has member and "
                "bond-mode, a vlan has vlan-id, and any sub-interface has parent",
                leaf->name);
            schema_error_about(editor->schema, editor->error, entry->name, leaf);
            editor->error->line = entry->leaves[j].line;
            break;
        }
    }
    buf_free(&step);
    return false;
}

static bool validate(struct editor *editor, const struct edit *edit)
{
    return lyd_validate_module(&editor->interfaces, editor->schema->standard, LYD_VALIDATE_NO_STATE,
                               NULL) == LY_SUCCESS ||
           refuse_tree(editor, edit);
}

struct running *running_edited(const struct running *running, const struct edit *edit,
                               const struct rows *rows, struct error *error)
{
    struct editor editor = { .schema = running->schema, .rows = rows, .error = error };
    bool keep = edit->op == EDIT_MERGE || edit->op == EDIT_NONE;
    struct running *result;
    bool ok;

    if (!check_existence(edit->op, lyd_child(running->interfaces), error))
        return NULL;
    /* With its flags, a leaf whose `when` stops holding is deleted, as RFC 7950 section 8.2 asks.
     */
    lyd_dup_single(running->interfaces, NULL, (keep ? LYD_DUP_RECURSIVE : 0) | LYD_DUP_WITH_FLAGS,
                   &editor.interfaces);
    lyd_dup_single(running->interfaces, NULL, 0, &editor.scratch);
    allocated(editor.interfaces);
    allocated(editor.scratch);

    ok = apply_entries(&editor, edit) && validate(&editor, edit);
    lyd_free_all(editor.scratch);
    if (!ok) {
        lyd_free_all(editor.interfaces);
        return NULL;
    }
    result = xcalloc(1, sizeof *result);
    *result = (struct running){ running->schema, editor.interfaces };
    return result;
}
