#include "yang/edit.h"

#include "util/alloc.h"
#include "util/text.h"

void edit_clear(struct edit *edit)
{
    for (size_t i = 0; i < edit->count; i++) {
        struct edit_entry *entry = &edit->entries[i];

        for (size_t j = 0; j < entry->leaf_count; j++) {
            free(entry->leaves[j].name);
            free(entry->leaves[j].value);
        }
        free(entry->leaves);
        free(entry->name);
    }
    free(edit->entries);
    *edit = (struct edit){ 0 };
}

struct edit_entry *edit_add_entry(struct edit *edit, const char *name, enum edit_op op)
{
    struct edit_entry *entry = APPEND(edit->entries, edit->count);

    entry->name = name ? xstrdup(name) : NULL;
    entry->op = op;
    return entry;
}

struct edit_leaf *edit_add_leaf(struct edit_entry *entry, const char *name, const char *value,
                                enum edit_op op)
{
    struct edit_leaf *leaf = APPEND(entry->leaves, entry->leaf_count);

    leaf->name = xstrdup(name);
    leaf->value = value ? xstrdup(value) : NULL;
    leaf->op = op;
    return leaf;
}

const struct edit_leaf *edit_find_leaf(const struct edit_entry *entry, const char *name)
{
    for (size_t i = 0; i < entry->leaf_count; i++) {
        if (text_equal(entry->leaves[i].name, name))
            return &entry->leaves[i];
    }
    return NULL;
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

static bool decides_all_below(enum edit_op op)
{
    return op != EDIT_MERGE && op != EDIT_NONE;
}

bool edit_decides(const struct edit *edit, const char *entry_name, const char *leaf_name)
{
    for (size_t i = 0; i < edit->count; i++) {
        const struct edit_entry *entry = &edit->entries[i];
        const struct edit_leaf *leaf;

        if (!text_equal(entry->name, entry_name))
            continue;
        leaf = edit_find_leaf(entry, leaf_name);
        if (decides_all_below(entry->op) || (leaf && leaf->op != EDIT_NONE))
            return true;
    }
    return decides_all_below(edit->op);
}

unsigned edit_line(const struct edit *edit, const char *entry_name, const char *leaf_name)
{
    for (size_t i = 0; i < edit->count; i++) {
        const struct edit_entry *entry = &edit->entries[i];
        const struct edit_leaf *leaf;

        if (!text_equal(entry->name, entry_name))
            continue;
        leaf = edit_find_leaf(entry, identity_name(leaf_name));
        return leaf ? leaf->line : entry->line;
    }
    return 0;
}
