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
    control->can_save = txn_check_loaded(control->txn, &control->cannot_save) &&
                        statedir_could_save(control->txn->dir, &control->cannot_save);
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

static void add_counts(json_t *status, struct txn *txn)
{
    const struct config *config = txn->store->config;
    int *links = NULL;
    size_t count = 0;
    json_t *drift;

    for (size_t i = 0; i < config->count; i++) {
        const struct link *link = store_link_of(txn->store, &config->entries[i]);

        if (link)
            *APPEND(links, count) = link->info.index;
    }
    drift = drift_list(txn, links, count);
    put(status, "interfaces", number(txn->store->rows.count));
    put(status, "configured", number(config->count));
    put(status, "unapplied", number(config->count - count));
    put(status, "drifted", number(json_array_size(drift)));
    json_decref(drift);
    free(links);
}

bool command_status(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    const struct control *control = peer->control;
    const struct txn *txn = control->txn;
    const struct store *store = txn->store;
    struct snmp_status snmp = snmp_get_status(control->snmp);
    json_t *status = json_pack("{ss}", "version", IFYANG_VERSION);

    put(status, "started", date(store->started.date));
    put(status, "namespace", number(boot_namespace()));
    put(status, "agentx", describe_session(snmp));
    add_counts(status, control->txn);
    put(status, "notifications",
        json_pack("{so so so}", "queued", number(snmp.queued), "sent", number(snmp.sent), "dropped",
                  number(snmp.dropped)));
    put(status, "netlink-overruns", number(kernel_overruns(txn->kernel)));
    put(status, "accelerator-pages", number(control->pages));
    put(status, "read-only", json_boolean(txn->read_only));
    put(status, "configures-links", json_boolean(config_first_to_change_link(store->config)));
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
