/* `show`, `top` and the selection of `monitor`, and the samples that must be fresh before each runs
 * in its child. */
#include "control/private.h"
#include "control/selector.h"
#include "protocol/json.h"
#include "store/sample.h"

/* Rates need readings that are closer in time than `counter-age` may be. */
#define TRAFFIC_AGE (100 * MILLISECOND)

bool refresh_selected(struct store *store, const struct message *request, struct slice *slice,
                      void (*refresh)(struct store *store, struct link *link))
{
    struct selector selector = selector_read(store, request);
    const char *single = selector_single(&selector);
    struct link *link =
        single ? rows_named(&store->rows, single) : rows_from(&store->rows, slice->next);

    while (link) {
        if (selector_admits_link(&selector, link))
            refresh(store, link);
        link = single ? NULL : rows_next(link);
        if (clock_now() >= slice->end)
            break;
    }
    free(selector.selection.criteria);
    if (link)
        slice->next = link->info.index;
    return !link;
}

static void refresh_for_show(struct store *store, struct link *link)
{
    store_refresh_for_yang(store, link);
    store_refresh(store, link, SAMPLE_PROMISCUITY, store->max_age);
    if (!link->bonding)
        return;
    STACK_FOREACH(member, stack_lower, &store->stack, link)
        store_refresh(store, member, SAMPLE_BONDING, store->max_age);
}

bool show_prepare(struct store *store, const struct message *request, struct slice *slice)
{
    if (!slice->next)
        store_refresh_layers(store, store->max_age);
    return refresh_selected(store, request, slice, refresh_for_show);
}

static json_t *list_links(const struct txn *txn, const struct selector *selector)
{
    json_t *list = json_array();

    SELECTED_FOREACH(link, selector) {
        json_t *object = view_describe(txn, link);

        if (selector_single(selector))
            view_add_detail(object, txn, link);
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *list_unapplied(const struct store *store, const struct selector *selector)
{
    json_t *list = json_array();

    for (size_t i = 0; i < store->config->count; i++) {
        if (selector_admits_entry(selector, &store->config->entries[i]))
            unapplied_list(list, store, &store->config->entries[i]);
    }
    return list;
}

static json_t *list_drift(struct txn *txn, const struct selector *selector)
{
    int *links = NULL;
    size_t count = 0;
    json_t *list;

    SELECTED_FOREACH(link, selector)
        *APPEND(links, count) = link->info.index;
    ROWS_FOREACH(link, &txn->store->hidden) {
        if (link->config && selector_admits_entry(selector, link->config))
            *APPEND(links, count) = link->info.index;
    }
    list = drift_list(txn, links, count);
    free(links);
    return list;
}

bool command_show(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    struct txn *txn = peer->control->txn;
    struct selector selector = selector_read(txn->store, request);
    bool ok = selector_check(&selector, error);

    if (ok)
        print_json(json_pack("{so so so}", "interfaces", list_links(txn, &selector), "unapplied",
                             list_unapplied(txn->store, &selector), "drift",
                             list_drift(txn, &selector)),
                   JSON_INDENT(2), body);
    free(selector.selection.criteria);
    return ok;
}

static void refresh_for_traffic(struct store *store, struct link *link)
{
    store_refresh(store, link, SAMPLE_COUNTERS, TRAFFIC_AGE);
    store_refresh(store, link, SAMPLE_MEDIA, 60 * SECOND); /* events outdate it */
}

bool traffic_prepare(struct store *store, const struct message *request, struct slice *slice)
{
    return refresh_selected(store, request, slice, refresh_for_traffic);
}

static json_t *describe_traffic(const struct link *link)
{
    static const char *const keys[COUNTERS] = {
        [IN_OCTETS] = "in-octets",     [OUT_OCTETS] = "out-octets",     [IN_PACKETS] = "in-packets",
        [OUT_PACKETS] = "out-packets", [IN_ERRORS] = "in-errors",       [OUT_ERRORS] = "out-errors",
        [IN_DISCARDS] = "in-discards", [OUT_DISCARDS] = "out-discards",
    };
    json_t *object = json_pack(
        "{ss si ss ss ss* sb}", "name", link->info.name, "if-index", link->info.index,
        "admin-status", link->info.admin_up ? "up" : "down", "oper-status", oper_name(link->oper),
        "description", link_description(link), "half-duplex", link->media.full_duplex == CHOICE_NO);

    put(object, "speed", link_speed(link) ? number(link_speed(link)) : NULL);
    put(object, "read-at", json_integer(link->sampled[SAMPLE_COUNTERS]));
    put(object, "counted-from", json_integer(link->stats.discontinuity.when));
    for (size_t i = 0; i < COUNTERS; i++) {
        if (keys[i])
            put(object, keys[i], number(statistics_counter(&link->stats, i)));
    }
    return object;
}

/* Totals with the instant of their reading, in the order of the indexes. `top` makes rates of two.
 */
bool command_traffic(struct peer *peer, const struct message *request, struct buf *body,
                     struct error *error)
{
    struct store *store = peer->control->txn->store;
    struct selector selector = selector_read(store, request);
    bool ok = selector_check(&selector, error);
    json_t *list = json_array();

    SELECTED_FOREACH(link, &selector)
        json_array_append_new(list, describe_traffic(link));
    print_json(list, JSON_COMPACT, body);
    free(selector.selection.criteria);
    return ok;
}

/* What the words stand for. `monitor` then sifts the events itself, which costs the loop nothing.
 */
bool command_select(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    struct selector selector = selector_read(peer->control->txn->store, request);
    json_t *list = json_array();

    for (size_t i = 0; i < selector.selection.count; i++) {
        const struct criterion *criterion = &selector.selection.criteria[i];

        json_array_append_new(
            list, json_pack("{ss so sb}", "attribute", link_attribute_keys[criterion->attribute],
                            "text", repaired(criterion->text), "pattern", criterion->is_pattern));
    }
    print_json(list, JSON_COMPACT, body);
    free(selector.selection.criteria);
    return selector_check(&selector, error);
}
