#include "yang/document.h"

#include <string.h>

#include "util/alloc.h"
#include "util/decode.h"
#include "util/limits.h"
#include "util/text.h"
#include "yang/reader.h"

static struct edit_entry *current_entry(const struct reader *reader)
{
    return &reader->edit->entries[reader->edit->count - 1];
}

bool reader_fail(struct reader *reader)
{
    if (reader->level >= IN_ENTRY)
        schema_error_about(reader->schema, reader->error, current_entry(reader)->name,
                           reader->level == IN_LEAF ? reader->leaf : NULL);
    return error_at_line(reader->error, reader->line);
}

bool reader_blame(struct reader *reader, const char *element, const char *attribute)
{
    struct error *error = reader->error;

    if (!error->leaf[0])
        text_copy(error->leaf, sizeof error->leaf, element);
    text_copy(error->detail, sizeof error->detail, attribute ? attribute : "");
    return false;
}

bool reader_take_wrapper(struct reader *reader, const char *name)
{
    static const char *const wrappers[] = { "rpc-reply", "data", "config" };

    reader->in_empty_reply = reader->level == AT_TOP && text_equal(name, wrappers[0]);
    return reader->level == AT_TOP && text_index(name, wrappers, COUNT_OF(wrappers)) >= 0;
}

static bool check_module(struct reader *reader, const struct lys_module *module, const char *name,
                         const struct lys_module *wanted)
{
    return module == wanted ||
           reader_refuse(reader, ERROR_UNKNOWN_NAMESPACE,
                         "\"%s\" belongs to the module %s: in JSON write \"%s:%s\", in XML give it "
                         "xmlns=\"%s\"",
                         name, wanted->name, wanted->name, name, wanted->ns);
}

static bool enter_container(struct reader *reader, const struct lys_module *module,
                            const char *name, const enum edit_op *op)
{
    const struct lysc_node *node = module ? lys_find_child(NULL, module, name, 0, 0, 0) : NULL;

    if (node && (node->flags & LYS_CONFIG_R))
        return schema_refuse_state(name, reader->error) || reader_fail(reader);
    if (strcmp(name, "interfaces") != 0)
        return reader_refuse(reader, ERROR_UNKNOWN_ELEMENT,
                             "expected \"interfaces\" of ietf-interfaces, not \"%.100s\"", name);
    if (reader->seen_container)
        return reader_refuse(reader, ERROR_BAD_ELEMENT, "\"interfaces\" is given twice");
    reader->seen_container = true;
    if (op && (reader->edit->op != EDIT_REPLACE || edit_op_removes(*op)))
        reader->edit->op = *op;
    return check_module(reader, module, name, reader->schema->standard);
}

static bool enter_entry(struct reader *reader, const struct lys_module *module, const char *name,
                        const enum edit_op *op)
{
    if (strcmp(name, "interface") != 0)
        return reader_refuse(reader, ERROR_UNKNOWN_ELEMENT,
                             "expected \"interface\", not \"%.100s\"", name);
    if (reader->edit->count == LIMIT_ENTRIES)
        return reader_refuse(reader, ERROR_TOO_BIG, "there are more than %d entries",
                             LIMIT_ENTRIES);
    edit_add_entry(reader->edit, NULL, op ? *op : reader->edit->op)->line = reader->line;
    return check_module(reader, module, name, reader->schema->standard);
}

static bool enter_leaf(struct reader *reader, const struct lys_module *module, const char *name,
                       const enum edit_op *op)
{
    reader->leaf = schema_setting(reader->schema, name, reader->error);
    if (!reader->leaf)
        return reader_fail(reader);
    reader->leaf_op = op ? *op : current_entry(reader)->op;
    reader->leaf_line = reader->line;
    if (lysc_is_key(reader->leaf) && op && edit_op_removes(*op) &&
        !edit_op_removes(current_entry(reader)->op))
        return reader_refuse(reader, ERROR_BAD_ATTRIBUTE,
                             "to delete an entry, put the operation on \"interface\"");
    return check_module(reader, module, name, reader->leaf->module);
}

bool reader_enter(struct reader *reader, const struct lys_module *module, const char *name,
                  const enum edit_op *op)
{
    bool ok;

    if (reader->level == AT_TOP)
        ok = enter_container(reader, module, name, op);
    else if (reader->level == IN_CONTAINER)
        ok = enter_entry(reader, module, name, op);
    else if (reader->level == IN_ENTRY)
        ok = enter_leaf(reader, module, name, op);
    else
        ok = reader_refuse(reader, ERROR_UNKNOWN_ELEMENT,
                           "expected text, not the element \"%.100s\"; write \"<\" as &lt;", name);
    reader->level += ok;
    return ok || reader_blame(reader, name, NULL);
}

bool reader_value(struct reader *reader, const char *value)
{
    struct edit_entry *entry = current_entry(reader);
    const struct lysc_node *leaf = reader->leaf;
    bool is_key = lysc_is_key(leaf);

    if (is_key ? entry->name != NULL
               : leaf->nodetype == LYS_LEAF && edit_find_leaf(entry, leaf->name))
        return reader_refuse(reader, ERROR_BAD_ELEMENT, "\"%s\" is given twice", leaf->name);
    if (is_key)
        entry->name = xstrdup(value);
    else
        edit_add_leaf(entry, leaf->name, value, reader->leaf_op)->line = reader->leaf_line;
    return true;
}

bool reader_leave(struct reader *reader)
{
    if (reader->level == IN_ENTRY && !current_entry(reader)->name) {
        reader->line = current_entry(reader)->line;
        return reader_refuse(reader, ERROR_MISSING_ELEMENT, "this interface has no \"name\"") ||
               reader_blame(reader, "name", NULL);
    }
    reader->level--;
    return true;
}

static int compare_entries(const void *left, const void *right)
{
    const struct edit_entry *a = left;
    const struct edit_entry *b = right;
    int order = strcmp(a->name, b->name);

    return order ? order : COMPARE(a->line, b->line);
}

static bool check_unique(const struct edit *edit, struct error *error)
{
    struct edit_entry *sorted = xcalloc(edit->count, sizeof *sorted);
    bool ok = true;

    for (size_t i = 0; i < edit->count; i++)
        sorted[i] = edit->entries[i];
    sort_array(sorted, edit->count, sizeof *sorted, compare_entries);
    for (size_t i = 1; ok && i < edit->count; i++) {
        if (strcmp(sorted[i - 1].name, sorted[i].name) != 0)
            continue;
        error_format(error, ERROR_BAD_ELEMENT, "this interface already has an entry, on line %u",
                     sorted[i - 1].line);
        error_locate(error, sorted[i].name, NULL);
        ok = error_at_line(error, sorted[i].line);
    }
    free(sorted);
    return ok;
}

static bool read_text(struct reader *reader, const struct buf *text)
{
    size_t start = strspn(text->data, " \t\n");
    const char *body = text->data + start;

    reader->line = decode_line_at(text->data, start);
    if (*body == '<' || *body == '{')
        return (*body == '<' ? read_xml : read_json)(reader, body, text->length - start) &&
               (!reader->in_empty_reply ||
                reader_refuse(reader, ERROR_MISSING_ELEMENT, "the reply holds no data"));
    if (!*body)
        return reader_refuse(reader, ERROR_MALFORMED_MESSAGE,
                             "the document is empty; an empty configuration is written {}");
    return reader_refuse(reader, ERROR_MALFORMED_MESSAGE,
                         "expected XML, which starts with \"<\", or JSON, which starts with \"{\"");
}

bool document_read(const struct schema *schema, const char *data, size_t length, struct edit *edit,
                   struct error *error)
{
    struct reader reader = { .schema = schema, .edit = edit, .error = error };
    struct buf text = { 0 };
    bool ok = decode_text(data, length, &text, error) &&
              decode_check(text.data, text.length, error) && read_text(&reader, &text) &&
              check_unique(edit, error);

    buf_free(&text);
    return ok;
}
