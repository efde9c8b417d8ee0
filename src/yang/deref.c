/*
 * libyang 2.1 takes any leaf that deref() is given for a reference, and follows its value as a
 * pointer. That need not crash, so the XPath is checked before it is evaluated.
 */
#include <string.h>

#include "util/alloc.h"
#include "yang/tree.h"

#define SPACES " \t\r\n"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

/* A piece of the XPath. As the name of the nodes that a path ends in, an empty one is unknown. */
struct word {
    const char *text;
    size_t length;
};

/* The expression within one pair of brackets or parentheses, as far as it has been read. */
struct level {
    struct word context; /* what "." is */
    struct word last;    /* what the path so far ends in */
    char closer;
    bool is_argument; /* of deref() */
    bool is_group;    /* in parentheses that are no function's */
    bool is_mixed;    /* an earlier part of a union may be no reference */
};

static bool is(struct word word, const char *text)
{
    return strlen(text) == word.length && memcmp(word.text, text, word.length) == 0;
}

struct leaf_count {
    struct word name;
    size_t references, others;
};

static LY_ERR count_leaf(struct lysc_node *node, void *context, ly_bool *skip)
{
    struct leaf_count *leaf_count = context;

    if ((node->nodetype & LYD_NODE_TERM) && is(leaf_count->name, node->name)) {
        LY_DATA_TYPE type = schema_type(node)->basetype;

        ++*(type == LY_TYPE_LEAFREF || type == LY_TYPE_INST ? &leaf_count->references
                                                            : &leaf_count->others);
    }
    return LY_SUCCESS;
}

/* Whether there are leaves of this name, in any module, and each of them is a reference. */
static bool is_reference(const struct schema *schema, struct word name)
{
    struct leaf_count leaf_count = { .name = name };
    const struct lys_module *module;
    uint32_t at = 0;

    while ((module = ly_ctx_get_module_iter(schema->context, &at))) {
        if (module->compiled)
            lysc_module_dfs_full(module, count_leaf, &leaf_count);
    }
    return leaf_count.references && !leaf_count.others;
}

/* A literal, a name without its prefix, "..", or one character. It is empty at the end. */
static struct word next_word(const char **at)
{
    struct word word = { *at + strspn(*at, SPACES), 1 };
    char first = word.text[0];
    const char *end = first == '\'' || first == '"' ? strchr(word.text + 1, first) : NULL;

    if (!first)
        word.length = 0;
    else if (end)
        word.length = (size_t)(end + 1 - word.text);
    else if (strchr(LETTERS, first))
        word.length = strspn(word.text, LETTERS "0123456789-.");
    else if (first == '.' && word.text[1] == '.')
        word.length = 2;
    *at = word.text + word.length;
    return word;
}

/* libyang needs no space after an operator, so "1 orderef(" is a call too. */
static bool ends_in_deref(struct word word)
{
    return word.length >= 5 && is((struct word){ word.text + word.length - 5, 5 }, "deref");
}

static struct word end_after(const struct level *level, struct word before, struct word word)
{
    if (is(word, "."))
        return is(before, "/") ? level->last : level->context;
    /* "a/." is still a, but "a//." is not. */
    if (is(word, "/") && !is(before, "/"))
        return level->last;
    return strchr(LETTERS, word.text[0]) && !is(before, "@") ? word : (struct word){ 0 };
}

/* A predicate leaves the path's end as it was. So do parentheses, unless they are a function's. */
static bool close_level(const struct schema *schema, const struct level *inner, struct level *outer)
{
    if (inner->closer == ')')
        outer->last = inner->is_group && !inner->is_mixed ? inner->last : (struct word){ 0 };
    return !inner->is_argument || (!inner->is_mixed && is_reference(schema, inner->last));
}

bool tree_derefs_are_safe(const struct schema *schema, const char *xpath)
{
    struct level *levels = NULL;
    struct word before = { 0 };
    size_t count = 0;
    bool ok = true;

    if (!strstr(xpath, "deref"))
        return true;
    APPEND(levels, count)->closer = '\0';
    for (struct word word; ok && (word = next_word(&xpath)).length; before = word) {
        struct level *level = &levels[count - 1];
        struct level inner = { .context = level->context, .closer = ')' };

        if (is(word, "(")) {
            inner.is_argument = ends_in_deref(before);
            inner.is_group = !before.length || !strchr(LETTERS, before.text[0]);
            *APPEND(levels, count) = inner;
        } else if (is(word, "[")) {
            inner = (struct level){ .context = level->last, .closer = ']' };
            *APPEND(levels, count) = inner;
        } else if (word.text[0] == level->closer) {
            ok = close_level(schema, level, level - 1);
            count--;
        } else {
            level->is_mixed |= is(word, "|") && !is_reference(schema, level->last);
            level->last = end_after(level, before, word);
        }
    }
    free(levels);
    return ok;
}
