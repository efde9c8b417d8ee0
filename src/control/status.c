/* `ifyangctl status`. */
#include "control/private.h"
#include "protocol/json.h"
#include "util/boot.h"

static json_t *describe_session(struct snmp_status snmp)
{
    json_t *object = json_pack("{so ss}", "address", repaired(snmp.address), "state", snmp.state);

    put(object, "context", *snmp.context ? json_string(snmp.context) : NULL);
    put(object, "cause", text_equal(snmp.state, "connected") ? NULL : repaired(snmp.cause));
    put(object, "errno", snmp.code ? json_integer(snmp.code) : NULL);
    put(object, "pid", snmp.master ? json_integer(snmp.master) : NULL);
    return object;
}

void status_check_storage(struct control *control)
{
    control->can_save = statedir_could_save(control->txn->dir, &control->cannot_save);
}

/* What would stop any edit. Links that cannot be changed are a matter of the settings. */
static void add_refusal(json_t *status, const struct control *control)
{
    const struct txn *txn = control->txn;

    if (!control->can_save) {
        put(status, "changes-refused", repaired(control->cannot_save.message));
        put(status, "storage-error", json_string(error_tag_name(control->cannot_save.tag)));
    } else if (txn->lock_holder) {
        put(status, "changes-refused",
            json_sprintf("NETCONF session %u holds the lock", txn->lock_holder));
    } else if (txn->trial.base) {
        put(status, "changes-refused", json_string("a change waits to be confirmed"));
    }
}

bool status_asks_kernel(const struct store *store)
{
    for (size_t i = 0; i < store->config->count; i++) {
        if (store->config->entries[i].ip)
            return true;
    }
    return false;
}

static size_t count_drift(struct txn *txn)
{
    int *links = NULL;
    size_t count = 0;
    json_t *list;

    ROWS_FOREACH(link, &txn->store->rows) {
        if (link->config)
            *APPEND(links, count) = link->info.index;
    }
    list = drift_list(txn, links, count);
    count = json_array_size(list);
    json_decref(list);
    free(links);
    return count;
}

bool command_status(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    const struct control *control = peer->control;
    const struct txn *txn = control->txn;
    const struct store *store = txn->store;
    struct snmp_status snmp = snmp_get_status(control->snmp);
    size_t unapplied = store->config->count;
    json_t *status = json_pack("{ss}", "version", IFYANG_VERSION);

    ROWS_FOREACH(link, &store->rows)
        unapplied -= link->config && entry_is_applied(store, link->config);
    put(status, "started", date(store->started.date));
    put(status, "namespace", number(boot_namespace()));
    put(status, "agentx", describe_session(snmp));
    put(status, "interfaces", number(store->rows.count));
    put(status, "configured", number(store->config->count));
    put(status, "unapplied", number(unapplied));
    put(status, "drifted", number(count_drift(control->txn)));
    put(status, "notifications",
        json_pack("{so so so}", "queued", number(snmp.queued), "sent", number(snmp.sent), "dropped",
                  number(snmp.dropped)));
    put(status, "netlink-overruns", number(kernel_overruns(txn->kernel)));
    put(status, "accelerator-pages", number(control->pages));
    put(status, "read-only", json_boolean(txn->read_only));
    put(status, "can-change-links", json_boolean(txn->can_change_links && !txn->read_only));
    put(status, "file", repaired(statedir_file(txn->dir)));
    add_refusal(status, control);
    put(status, "lock-holder", txn->lock_holder ? number(txn->lock_holder) : NULL);
    if (txn->trial.base)
        put(status, "confirm-within",
            number((uint64_t)(ev_timer_remaining(txn->loop, &peer->control->txn->trial.timeout) +
                              0.5)));
    print_json(status, JSON_INDENT(2), body);
    return true;
}
