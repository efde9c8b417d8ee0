/* `get`, and the samples that must be fresh before it runs in its child. */
#include <string.h>

#include "control/private.h"
#include "kernel/bridge_dump.h"
#include "store/sample.h"
#include "util/alloc.h"
#include "util/text.h"
#include "yang/query.h"

/* The "name" fields, or the one that the XPath has, for which `room` is. The caller frees the list.
 */
static struct selection read_selection(const struct message *request, char room[NAME_SIZE])
{
    struct selection only = { .limited = wire_flag(request, "limited") };
    const char *xpath = wire_text(request, "xpath");
    struct field field = { 0 };
    size_t given = 0;

    if (xpath && tree_xpath_names_one(xpath, room))
        *APPEND(only.names, given) = room;
    while (wire_next(request, &field)) {
        if (strcmp(field.key, "name") == 0)
            *APPEND(only.names, given) = field.data;
    }
    sort_array(only.names, given, sizeof *only.names, text_compare_pointers);
    for (size_t i = 0; i < given; i++) {
        if (!only.count || strcmp(only.names[only.count - 1], only.names[i]) != 0)
            only.names[only.count++] = only.names[i];
    }
    only.limited |= given > 0;
    return only;
}

static enum query_source read_source(const struct message *request)
{
    if (!wire_flag(request, "operational"))
        return QUERY_RUNNING;
    return wire_flag(request, "with-running") ? QUERY_COMBINED : QUERY_OPERATIONAL;
}

/* Runs in the child, which can afford to wait for the kernel. */
static bool read_ip_table(const struct store *store, struct selection only, struct ip_table *table,
                          struct error *error)
{
    int *indexes = only.limited ? xcalloc(only.count + 1, sizeof *indexes) : NULL;
    size_t count = 0;
    bool ok;

    for (size_t i = 0; indexes && i < only.count; i++) {
        const struct link *link = rows_named(&store->rows, only.names[i]);

        if (link)
            indexes[count++] = link->info.index;
    }
    ok = ip_read_table(store, indexes, count, table, error);
    free(indexes);
    return ok;
}

/* Likewise. */
static bool read_bridge_ports(struct store *store, struct selection only, struct error *error)
{
    bool has_port = !only.limited && store->bridges.port_count;

    for (size_t i = 0; i < only.count; i++) {
        const struct link *link = rows_named(&store->rows, only.names[i]);

        has_port |= link && link->port_number;
    }
    return !has_port || bridge_dump_into(store, BRIDGE_PORTS, error);
}

bool command_get(struct peer *peer, const struct message *request, struct buf *body,
                 struct error *error)
{
    const struct txn *txn = peer->control->txn;
    struct ip_table ip = { 0 };
    char name[NAME_SIZE];
    struct query query = {
        .source = read_source(request),
        .xml = wire_flag(request, "xml"),
        .with_origin = wire_flag(request, "with-origin"),
        .with_deprecated = wire_flag(request, "with-deprecated"),
        .xpath = wire_text(request, "xpath"),
        .only = read_selection(request, name),
        .ip = &ip,
        .explain = unapplied_describe,
    };
    bool wants_candidate = wire_flag(request, "candidate");
    struct running *candidate = wants_candidate ? candidate_build(txn, error) : NULL;
    bool ok =
        (candidate || !wants_candidate) &&
        (query.source != QUERY_RUNNING || txn_check_loaded(txn, error)) &&
        (query.source == QUERY_RUNNING || read_ip_table(txn->store, query.only, &ip, error)) &&
        (query.source == QUERY_RUNNING || read_bridge_ports(txn->store, query.only, error)) &&
        query_run(&query, candidate ? candidate : txn->running, txn->store, body, error);

    running_free(candidate);
    ip_table_clear(&ip);
    free(query.only.names);
    return ok;
}

bool reads_prepare_get(struct store *store, const struct message *request, struct slice *slice)
{
    char name[NAME_SIZE];
    struct selection only = { 0 };

    if (request && read_source(request) == QUERY_RUNNING)
        return true;
    if (request)
        only = read_selection(request, name);
    if (!slice->next)
        store_refresh_layers(store, store->max_age);
    while ((size_t)slice->next < only.count) {
        struct link *link = rows_named(&store->rows, only.names[slice->next++]);

        if (link)
            store_refresh_for_yang(store, link);
        if (clock_now() >= slice->end)
            break;
    }
    free(only.names);
    return only.limited ? (size_t)slice->next == only.count
                        : refresh_selected(store, NULL, slice, store_refresh_for_yang);
}
