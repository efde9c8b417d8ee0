/* Lists drift for `show`, `status` and the reply to an edit. IP is read from the kernel each time.
 */
#include "store/drift.h"

#include "control/private.h"
#include "protocol/json.h"

struct lister {
    struct txn *txn;
    json_t *list;
};

static void add_item(void *context, const struct link *link, const struct drift *drift)
{
    const struct lister *lister = context;
    const char *manager = text_equal(drift->word, "address") || text_equal(drift->word, "neighbor")
                              ? watch_awaited_manager(lister->txn->watch, link->info.name)
                              : NULL;
    struct buf message = { 0 };

    drift_describe(drift, &message);
    if (manager)
        buf_printf(&message, "; it waits until %s has configured the link%s", manager,
                   link->info.carrier ? "" : ", which has no carrier");
    json_array_append_new(lister->list,
                          json_pack("{ss ss ss ss* ss* ss* ss}", "name", link->info.name, "node",
                                    drift->node, "configured", drift->configured, "actual",
                                    drift->actual[0] ? drift->actual : NULL, "leaf", drift->word,
                                    "waits-for", manager, "message", message.data));
    buf_free(&message);
}

json_t *drift_list(struct txn *txn, const int *links, size_t count)
{
    struct lister lister = { txn, json_array() };
    struct ip_table ip = { 0 };
    struct error ignored;
    int *indexes = NULL;
    size_t with_ip = 0;
    bool has_ip;

    for (size_t i = 0; i < count; i++) {
        const struct config_entry *entry = store_link_at(txn->store, links[i])->config;

        if (entry && entry->ip)
            *APPEND(indexes, with_ip) = links[i];
    }
    has_ip = with_ip && ip_read_table(txn->store, indexes, with_ip, &ip, &ignored);
    for (size_t i = 0; i < count; i++)
        drift_find(txn->store, store_link_at(txn->store, links[i]), has_ip ? &ip : NULL, add_item,
                   &lister);
    ip_table_clear(&ip);
    free(indexes);
    return lister.list;
}
