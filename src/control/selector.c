#include "control/selector.h"

#include <string.h>

#include "control/by_mac.h"
#include "kernel/identity.h"
#include "util/alloc.h"
#include "util/guess.h"
#include "util/mac.h"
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

const struct link *selector_link_at(const struct store *store, const char *word)
{
    uint64_t index;

    return text_to_number(word, INT32_MAX, &index) ? rows_find(&store->rows, (int)index) : NULL;
}

bool selector_is_name(const struct store *store, const char *word)
{
    return rows_named(&store->rows, word) || config_find(store->config, word);
}

static bool interpret(const struct store *store, struct criterion *criterion)
{
    const char *word = criterion->text;
    const struct link *link;

    if (criterion->attribute == BY_STATE || criterion->attribute == BY_KIND)
        return criterion->attribute == BY_STATE ? is_state(word) : kind_named(word) != NULL;
    if (selector_is_name(store, word))
        return true;
    if (criterion->attribute == BY_NAME && (is_state(word) || kind_named(word))) {
        criterion->attribute = is_state(word) ? BY_STATE : BY_KIND;
        return true;
    }
    link = selector_link_at(store, word);
    criterion->text = link ? link->info.name : word;
    criterion->is_pattern = strpbrk(word, "*?[");
    return link || criterion->is_pattern;
}

struct selector selector_read(struct store *store, const struct message *request)
{
    struct selector selector = { .store = store };
    struct field field = { 0 };

    while (request && wire_next(request, &field)) {
        int attribute = text_index(field.key, link_attribute_keys, LINK_ATTRIBUTES);
        struct criterion *criterion;
        struct field next = field;

        if (attribute < 0)
            continue;
        if (attribute == BY_NAME && text_equal(field.data, "master") &&
            !selector_is_name(store, "master") && wire_next(request, &next) &&
            text_equal(next.key, field.key)) {
            attribute = BY_MASTER;
            field = next;
        }
        if (attribute == BY_NAME && !selector_is_name(store, field.data) &&
            by_mac_select_owners(store, field.data, &selector.selection))
            continue;
        criterion = APPEND(selector.selection.criteria, selector.selection.count);
        *criterion = (struct criterion){ (enum link_attribute)attribute, field.data, false };
        if (!interpret(store, criterion) && !selector.unknown.text)
            selector.unknown = *criterion;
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
                 "\"%.100s\" is not a kind of link, such as ethernet, bridge or vlan", word);
    return guess_offer(&guess, error);
}

bool selector_check(const struct selector *selector, struct error *error)
{
    struct store *store = selector->store;
    const char *word = selector->unknown.text;
    uint8_t address[MAC_SIZE];
    struct identity identity;

    if (!word)
        return true;
    if (selector->unknown.attribute == BY_STATE)
        return error_set(
            error, ERROR_INVALID_VALUE,
            "a state is up, down, lower-layer-down, dormant or testing, not \"%.100s\"", word);
    if (selector->unknown.attribute == BY_KIND)
        return refuse_kind(word, error);
    selector_refuse_name(store, word, error);
    if (identity_read(0, word, &identity) && rows_named(&store->rows, identity.name))
        text_copy(error->detail, sizeof error->detail, identity.name);
    else if (selector->unknown.attribute == BY_NAME && mac_parse(word, address))
        by_mac_explain(store, word, address, error);
    buf_free(&identity.alt_names);
    return false;
}

const char *selector_single(const struct selector *selector)
{
    const struct criterion *first = selector->selection.criteria;

    return selector->selection.count == 1 && first->attribute == BY_NAME && !first->is_pattern
               ? first->text
               : NULL;
}

bool selector_admits_link(const struct selector *selector, const struct link *link)
{
    const struct link *master = rows_find(&selector->store->rows, link->info.master);
    const char *values[LINK_ATTRIBUTES] = { link->info.name, oper_name(link->oper),
                                            link->info.kind->name,
                                            master ? master->info.name : NULL };

    return selection_admits(&selector->selection, values);
}

struct link *selector_next(const struct selector *selector, const struct link *after)
{
    const struct rows *rows = &selector->store->rows;
    struct link *link = after ? rows_next(after) : rows_from(rows, 0);

    if (selector_single(selector))
        return after ? NULL : rows_named(rows, selector_single(selector));
    while (link && !selector_admits_link(selector, link))
        link = rows_next(link);
    return link;
}

bool selector_admits_entry(const struct selector *selector, const struct config_entry *entry)
{
    const char *values[LINK_ATTRIBUTES] = {
        [BY_NAME] = entry->name, [BY_KIND] = entry->kind ? entry->kind->name : NULL
    };

    return selection_admits(&selector->selection, values);
}
