#include "control/selector.h"

#include <fnmatch.h>
#include <string.h>

#include "kernel/identity.h"
#include "util/alloc.h"
#include "util/guess.h"
#include "util/text.h"

static bool is_state(const char *word)
{
    static const enum oper_status states[] = { OPER_UP, OPER_DOWN, OPER_TESTING, OPER_DORMANT,
                                               OPER_LOWER_LAYER_DOWN };
    bool found = false;

    for (size_t i = 0; i < COUNT_OF(states); i++)
        found |= text_equal(word, oper_name(states[i]));
    return found;
}

static bool interpret(const struct store *store, struct term *term)
{
    const char *word = term->text;
    const struct link *link = NULL;
    uint64_t index;

    if (term->group != BY_NAME)
        return term->group == BY_STATE ? is_state(word) : kind_named(word) != NULL;
    if (rows_named(&store->rows, word) || config_find(store->config, word))
        return true;
    if (text_to_number(word, INT32_MAX, &index))
        link = rows_find(&store->rows, (int)index);
    *term = (struct term){ is_state(word)     ? BY_STATE
                           : kind_named(word) ? BY_KIND
                                              : BY_NAME,
                           link ? link->info.name : word, strpbrk(word, "*?[") };
    return link || term->group != BY_NAME || term->is_pattern;
}

struct selector selector_read(const struct store *store, const struct message *request)
{
    static const char *const keys[TERM_GROUPS] = { "name", "state", "kind" };
    struct selector selector = { 0 };
    struct field field = { 0 };

    while (request && wire_next(request, &field)) {
        int group = text_index(field.key, keys, TERM_GROUPS);
        struct term *term = group < 0 ? NULL : APPEND(selector.terms, selector.count);

        if (!term)
            continue;
        *term = (struct term){ (enum term_group)group, field.data, false };
        if (!interpret(store, term) && !selector.unknown) {
            selector.unknown = field.data;
            selector.unknown_group = term->group;
        }
    }
    return selector;
}

bool selector_offer_name(const struct store *store, const char *name, struct error *error)
{
    struct guess guess = { .typed = name };

    ROWS_FOREACH(link, &store->rows)
        guess_consider(&guess, link->info.name);
    for (size_t i = 0; i < store->config->count; i++)
        guess_consider(&guess, store->config->entries[i].name);
    return guess_offer(&guess, error);
}

bool selector_refuse_name(const struct store *store, const char *name, struct error *error)
{
    error_format(error, ERROR_DATA_MISSING,
                 "there is no such interface, or include or exclude hides it; `ifyangctl show` "
                 "lists the others");
    error_locate(error, name, NULL);
    return selector_offer_name(store, name, error);
}

static bool refuse_kind(const char *word, struct error *error)
{
    struct guess guess = { .typed = word };

    for (size_t i = 0; i < kind_count; i++)
        guess_consider(&guess, kinds[i].name);
    error_format(error, ERROR_INVALID_VALUE,
                 "\"%.100s\" is no kind of link, such as ethernet, bridge or vlan", word);
    return guess_offer(&guess, error);
}

bool selector_check(const struct selector *selector, const struct store *store, struct error *error)
{
    const char *word = selector->unknown;
    struct identity identity;

    if (!word)
        return true;
    if (selector->unknown_group == BY_STATE)
        return error_set(
            error, ERROR_INVALID_VALUE,
            "a state is up, down, lower-layer-down, dormant or testing, not \"%.100s\"", word);
    if (selector->unknown_group == BY_KIND)
        return refuse_kind(word, error);
    selector_refuse_name(store, word, error);
    if (identity_read(0, word, &identity) && rows_named(&store->rows, identity.name))
        text_copy(error->detail, sizeof error->detail, identity.name);
    buf_free(&identity.alt_names);
    return false;
}

const char *selector_single(const struct selector *selector)
{
    const struct term *term = selector->terms;

    return selector->count == 1 && term->group == BY_NAME && !term->is_pattern ? term->text : NULL;
}

/* Any of the three may be NULL. */
static bool admits(const struct selector *selector, const char *name, const char *state,
                   const struct kind *kind)
{
    const char *values[TERM_GROUPS] = { name, state, kind ? kind->name : NULL };
    unsigned asked = 0;
    unsigned met = 0;

    for (size_t i = 0; i < selector->count; i++) {
        const struct term *term = &selector->terms[i];
        const char *value = values[term->group];

        asked |= 1U << term->group;
        if (term->is_pattern ? fnmatch(term->text, name, 0) == 0 : text_equal(term->text, value))
            met |= 1U << term->group;
    }
    return asked == met;
}

/* "down" selects a link whose lower layers are down too. */
bool selector_admits_link(const struct selector *selector, const struct link *link)
{
    return admits(selector, link->info.name, oper_name(link->oper), link->info.kind) ||
           (link->oper == OPER_LOWER_LAYER_DOWN &&
            admits(selector, link->info.name, oper_name(OPER_DOWN), link->info.kind));
}

struct link *selector_next(const struct selector *selector, const struct store *store,
                           const struct link *after)
{
    struct link *link = after ? rows_next(after) : rows_from(&store->rows, 0);

    if (selector_single(selector))
        return after ? NULL : rows_named(&store->rows, selector_single(selector));
    while (link && !selector_admits_link(selector, link))
        link = rows_next(link);
    return link;
}

bool selector_admits_entry(const struct selector *selector, const struct config_entry *entry)
{
    return admits(selector, entry->name, NULL, entry->kind);
}
