#include "yang/reader.h"

#include <string.h>

#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"

#define MAX_WRAPPERS 8

struct draft {
    struct edit_mark mark;
    char *value;
    size_t parent; /* its position */
    size_t end;    /* the position after all that is below it; 0 while it is open */
};

static void drop_drafts(struct reader *reader)
{
    while (reader->count)
        free(reader->drafts[--reader->count].value);
}

void reader_clear(struct reader *reader)
{
    drop_drafts(reader);
    free(reader->drafts);
}

bool reader_fail(struct reader *reader)
{
    const struct lysc_node *key = lysc_node_child(reader->edit->schema->entry);
    const char *name = NULL;

    for (size_t i = 0; i < reader->count && !name; i++)
        name = reader->drafts[i].mark.schema == key ? reader->drafts[i].value : NULL;
    if (reader->node)
        tree_locate_in(reader->error, name, reader->node);
    return error_at_line(reader->error, reader->line);
}

bool reader_locate_error(struct reader *reader, const char *element, const char *attribute)
{
    struct error *error = reader->error;
    size_t length = strlen(error->leaf);

    if (*element && (!reader->node || !(reader->node->nodetype & LYD_NODE_TERM))) {
        if (length && length + 1 < sizeof error->leaf)
            error->leaf[length++] = '/';
        text_copy(error->leaf + length, sizeof error->leaf - length, element);
    }
    text_copy(error->detail, sizeof error->detail, attribute ? attribute : "");
    return false;
}

/* Any module may have a node with a wrapper's name, which must not pass for an empty wrapper. */
bool reader_is_wrapper(const struct reader *reader, const char *qualifier, const char *name)
{
    static const char *const wrappers[] = { "rpc-reply", "data", "config" };
    static const char *const protocols[] = {
        "",
        "ietf-netconf",
        "ietf-netconf-nmda",
        "ietf-restconf",
        "urn:ietf:params:xml:ns:netconf:base:1.0",
        "urn:ietf:params:xml:ns:yang:ietf-netconf-nmda",
        "urn:ietf:params:xml:ns:yang:ietf-restconf",
        "http://tail-f.com/ns/config/1.0", /* around the files that ConfD and NSO export */
    };

    return !reader->node && text_index(name, wrappers, COUNT_OF(wrappers)) >= 0 &&
           text_index(qualifier, protocols, COUNT_OF(protocols)) >= 0;
}

bool reader_enter_wrapper(struct reader *reader, const char *name)
{
    reader->awaits_data = text_equal(name, "rpc-reply");
    return ++reader->wrappers <= MAX_WRAPPERS ||
           reader_refuse(reader, ERROR_TOO_BIG, "there are more than %d wrappers such as \"%s\"",
                         MAX_WRAPPERS, name);
}

static const struct lysc_node *find_root(struct reader *reader, const struct lys_module *module,
                                         const char *name)
{
    const struct lysc_node *root = reader->edit->schema->root;
    const struct lysc_node *node = schema_find(NULL, module, name);

    if (node && (node->flags & LYS_CONFIG_R))
        value_refuse_state(node, reader->error);
    else if (strcmp(name, root->name) != 0)
        error_format(reader->error, ERROR_UNKNOWN_ELEMENT,
                     "expected \"%s\" of %s, not \"%.100s\"%s%s", root->name, root->module->name,
                     name, module ? " of " : "", module ? module->name : "");
    else if (reader->seen_root)
        error_format(reader->error, ERROR_BAD_ELEMENT, "\"%s\" is given twice", name);
    else
        return root;
    return NULL;
}

/* A namespace ends in its module's name by custom. Any cure that was found stays. */
static void name_lacking_module(struct error *error, const char *qualifier, const char *name)
{
    const char *module = qualifier + strlen(qualifier);
    bool has_cure = error->tag == ERROR_UNKNOWN_NAMESPACE;

    while (module > qualifier && module[-1] != ':' && module[-1] != '/')
        module--;
    error_format(error, ERROR_UNKNOWN_NAMESPACE,
                 "\"%.100s\" is of the module %.100s, which ifyangd does not have; %s", name,
                 *module ? module : qualifier, has_cure ? error->message : "leave it out");
}

const struct lysc_node *reader_find(struct reader *reader, const struct lys_module *module,
                                    const char *qualifier, const char *name)
{
    const struct lysc_node *node = NULL;

    if (!reader->node)
        node = find_root(reader, module, name);
    else if (reader->node->nodetype & LYD_NODE_TERM)
        error_format(reader->error, ERROR_UNKNOWN_ELEMENT,
                     "expected text, not the element \"%.100s\"; write \"<\" as &lt;", name);
    else
        node = value_find_setting(reader->node, module, name, reader->error);
    if (node && node->module == module)
        return node;
    if (node)
        error_format(reader->error, ERROR_UNKNOWN_NAMESPACE,
                     "\"%s\" belongs to the module %s: in JSON write \"%s:%s\", in XML give it "
                     "xmlns=\"%s\"",
                     name, node->module->name, node->module->name, name, node->module->ns);
    if (!module && *qualifier && !(reader->node && (reader->node->nodetype & LYD_NODE_TERM)))
        name_lacking_module(reader->error, qualifier, name);
    reader_fail(reader);
    reader_locate_error(reader, name, NULL);
    return NULL;
}

/* Where the whole configuration is replaced, the root's own operation counts only if it removes. */
static void enter_root(struct reader *reader, const enum edit_op *op)
{
    struct edit_mark *mark = edit_mark(reader->edit->root);

    reader->seen_root = true;
    reader->awaits_data = false;
    mark->line = reader->line;
    if (op && (mark->op != EDIT_REPLACE || edit_op_removes(*op)))
        mark->op = *op;
}

/* An operation that could not be carried out must not pass for one that was. */
static bool check_op(struct reader *reader, const struct lysc_node *node, enum edit_op op,
                     enum edit_op inherited)
{
    if (edit_op_removes(inherited))
        return edit_op_removes(op) ||
               reader_refuse(reader, ERROR_BAD_ATTRIBUTE,
                             "\"%s\" cannot be set inside what is being removed; use replace there",
                             node->name);
    return !lysc_is_key(node) || op == inherited || op == EDIT_MERGE ||
           reader_refuse(reader, ERROR_BAD_ATTRIBUTE, "to %s an entry, put the operation on \"%s\"",
                         edit_op_removes(op) ? "delete" : "create or replace", node->parent->name);
}

static bool open_draft(struct reader *reader, const struct lysc_node *node, const enum edit_op *op)
{
    enum edit_op inherited =
        reader->count ? reader->drafts[reader->open].mark.op : edit_mark(reader->edit->root)->op;

    if (!reader->count && ++reader->entries > LIMIT_ENTRIES)
        return reader_refuse(reader, ERROR_TOO_BIG, "there are more than %d entries",
                             LIMIT_ENTRIES);
    if (op && !check_op(reader, node, *op, inherited))
        return reader_locate_error(reader, node->name, "operation");
    *APPEND(reader->drafts, reader->count) = (struct draft){
        .mark = { node, .op = op ? *op : inherited, .line = reader->line },
        .parent = reader->open,
    };
    reader->open = reader->count - 1;
    return true;
}

bool reader_enter(struct reader *reader, const struct lysc_node *node, const enum edit_op *op)
{
    if (!reader->node)
        enter_root(reader, op);
    else if (!open_draft(reader, node, op))
        return false;
    reader->node = node;
    return true;
}

static bool refuse_key(struct reader *reader, const struct lysc_node *key, unsigned line,
                       bool twice)
{
    reader->node = key;
    reader->line = line;
    if (twice)
        return reader_refuse(reader, ERROR_BAD_ELEMENT, "\"%s\" is given twice", key->name);
    return reader_refuse(reader, ERROR_MISSING_ELEMENT, "this %s has no \"%s\"", key->parent->name,
                         key->name);
}

static bool gather_keys(struct reader *reader, size_t at, const char **keys)
{
    const struct draft *drafts = reader->drafts;

    for (const struct lysc_node *key = lysc_node_child(drafts[at].mark.schema); lysc_is_key(key);
         key = key->next, keys++) {
        for (size_t child = at + 1; child < drafts[at].end; child = drafts[child].end) {
            if (drafts[child].mark.schema != key)
                continue;
            if (*keys)
                return refuse_key(reader, key, drafts[child].mark.line, true);
            *keys = drafts[child].value;
        }
        if (!*keys)
            return refuse_key(reader, key, drafts[at].mark.line, false);
    }
    return true;
}

static bool build(struct reader *reader, struct lyd_node *parent, size_t at)
{
    const struct draft *draft = &reader->drafts[at];
    const char *values[EDIT_MAX_KEYS] = { draft->value };
    struct lyd_node *node = NULL;

    if (lysc_is_key(draft->mark.schema))
        return true;
    if (gather_keys(reader, at, values))
        node = edit_add(reader->edit, parent, draft->mark, values, true, reader->error);
    for (size_t child = at + 1; node && child < draft->end; child = reader->drafts[child].end) {
        if (!build(reader, node, child))
            return false;
    }
    return node;
}

bool reader_leave(struct reader *reader, const char *value)
{
    struct draft *draft;
    bool ok;

    reader->node = schema_parent(reader->node);
    if (!reader->node)
        return true;
    draft = &reader->drafts[reader->open];
    draft->value = value ? xstrdup(value) : NULL;
    draft->end = reader->count;
    if (reader->open) {
        reader->open = draft->parent;
        return true;
    }
    ok = build(reader, reader->edit->root, 0);
    drop_drafts(reader);
    return ok;
}
