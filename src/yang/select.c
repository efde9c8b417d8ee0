/* Selecting from data trees, and cutting away the rest. */
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "util/alloc.h"
#include "yang/tree.h"

/* A node's private pointer says whether to keep all of it, or only what is marked below. */
static char whole, partly;

void tree_keep(struct lyd_node *node, bool all_below)
{
    if (node->priv != &whole)
        node->priv = all_below ? &whole : &partly;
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

static void on_crash(int number)
{
    _exit(EXIT_XPATH_CRASHED);
}

/* The handler has a stack of its own, since the crash may be an overflow of the usual one. */
static LY_ERR find_guarded(const struct lyd_node *forest, const char *xpath, struct ly_set **found)
{
    static const int crashes[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT };
    static char room[1 << 16];
    struct sigaction guard = { .sa_handler = on_crash, .sa_flags = SA_ONSTACK };
    struct sigaction saved[COUNT_OF(crashes)];
    stack_t saved_stack = { .ss_flags = SS_DISABLE };
    LY_ERR result;

    sigaltstack(&(stack_t){ .ss_sp = room, .ss_size = sizeof room }, &saved_stack);
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        sigaction(crashes[i], &guard, &saved[i]);
    result = compat_find_from_root(forest, xpath, found);
    for (size_t i = 0; i < COUNT_OF(crashes); i++)
        sigaction(crashes[i], &saved[i], NULL);
    sigaltstack(&saved_stack, NULL);
    return result;
}

bool tree_refuse_crash(struct error *error)
{
    return error_set(error, ERROR_INVALID_VALUE,
                     "cannot use the XPath: libyang cannot evaluate it safely; known causes are "
                     "`mod 0`, and the root or an attribute where a function expects a leaf");
}

struct ly_set *tree_select(const struct schema *schema, const struct lyd_node *forest,
                           const char *xpath, struct error *error)
{
    struct ly_set *found = NULL;
    struct lyd_node *empty;

    if (!tree_derefs_are_safe(schema, xpath)) {
        error_format(error, ERROR_INVALID_VALUE,
                     "cannot use the XPath \"%.300s\": deref() takes a path that ends in the name "
                     "of a leafref, such as lower-layer-if",
                     xpath);
        return NULL;
    }
    empty = forest ? NULL : tree_new_root(schema); /* to hear of a mistake */
    /* libyang's node sets cannot hold the root. */
    if (find_guarded(forest ? forest : empty, strcmp(xpath, "/") == 0 ? "/*" : xpath, &found) !=
        LY_SUCCESS) {
        schema_error(schema, ERROR_INVALID_VALUE, error);
        error_format(error, ERROR_INVALID_VALUE, "cannot use the XPath \"%.300s\": %s", xpath,
                     error->message);
        ly_set_free(found, NULL);
        found = NULL;
    }
    if (empty)
        ly_set_clean(found, NULL);
    lyd_free_tree(empty);
    return found;
}

#define PREFIX "ietf-interfaces:"

static bool skip(const char **at, const char *text)
{
    size_t length = strlen(text);

    *at += strspn(*at, " \t\n");
    if (strncmp(*at, text, length) != 0)
        return false;
    *at += length;
    return true;
}

static bool skip_step(const char **at, const char *before, const char *name)
{
    const char *rest = *at;

    if (!skip(&rest, before))
        return false;
    skip(&rest, PREFIX);
    if (!skip(&rest, name))
        return false;
    *at = rest;
    return true;
}

static bool skip_to_entry(const char **at)
{
    if (!skip_step(at, "/", "interfaces"))
        return false;
    skip(at, "-state");
    return skip_step(at, "/", "interface");
}

bool tree_xpath_names_one(const char *xpath, char name[NAME_SIZE])
{
    const char *at = xpath;
    const char *end;
    size_t length;

    if (!(skip_step(&at, "//", "interface") || skip_to_entry(&at)) ||
        !skip_step(&at, "[", "name") || !skip(&at, "=") || !(skip(&at, "'") || skip(&at, "\"")))
        return false;
    end = strchr(at, at[-1]);
    length = end ? (size_t)(end - at) : NAME_SIZE;
    if (length >= NAME_SIZE)
        return false;
    memcpy(name, at, length);
    name[length] = '\0';
    at = end + 1;
    return skip(&at, "]") && !at[strspn(at, "abcdefghijklmnopqrstuvwxyz0123456789-/:*")] &&
           !strstr(at, "::");
}
