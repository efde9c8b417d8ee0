/* The JSON behind `ifyangctl show` and `status`. Its members are public: add, but never change. */
#include <string.h>

#include "control/private.h"
#include "store/spell.h"
#include "util/alloc.h"
#include "util/text.h"

#define MAX_DEPTH 8

static int append(const char *text, size_t length, void *out)
{
    buf_add(out, text, length);
    return 0;
}

/* Takes over `value`. */
void view_print(json_t *value, size_t flags, struct buf *out)
{
    json_dump_callback(allocated(value), append, out, flags);
    buf_puts(out, "\n");
    json_decref(value);
}

bool view_refuse_unknown(const char *name, struct error *error)
{
    error_format(error, ERROR_DATA_MISSING,
                 "there is no such interface, or include or exclude hides it; `ifyangctl show` "
                 "lists the others");
    return error_about(error, name, NULL);
}

static json_t *number(uint64_t value)
{
    return json_integer(value > INT64_MAX ? INT64_MAX : (json_int_t)value);
}

static json_t *date(int64_t seconds)
{
    char text[DATE_SIZE];

    clock_format(seconds, text);
    return json_string(text);
}

static json_t *address(const struct hwaddr *hwaddr)
{
    char text[HWADDR_TEXT_SIZE];

    hwaddr_format(hwaddr->octets, hwaddr->length, text);
    return hwaddr->length ? json_string(text) : NULL;
}

static json_t *choice(enum choice value)
{
    return value == CHOICE_UNSET ? NULL : json_boolean(value == CHOICE_YES);
}

/* Leaves the member out if `value` is NULL. */
static void put(json_t *object, const char *key, json_t *value)
{
    if (value)
        json_object_set_new_nocheck(object, key, value);
}

static json_t *statistics(const struct txn *txn, const struct link *link)
{
    json_t *object = json_object();

    for (const struct mapping *row = mappings; row < mappings + mapping_count; row++) {
        const char *slash = row->leaf && !mapping_is_bonding(row) ? strchr(row->leaf, '/') : NULL;
        struct value value = slash ? row->get(link) : (struct value){ 0 };

        if (value.present && schema_kind_counts(txn->schema, link->info.kind->name, slash + 1))
            put(object, slash + 1,
                row->syntax == SYNTAX_INSTANT ? date(value.date) : number(value.number));
    }
    return object;
}

/* Makes the objects on the way. */
static void put_at(json_t *object, const char *path, json_t *value)
{
    for (const char *slash; (slash = strchr(path, '/')); path = slash + 1) {
        size_t length = (size_t)(slash - path);

        if (!json_object_getn(object, path, length))
            json_object_setn_new(object, path, length, json_object());
        object = json_object_getn(object, path, length);
    }
    put(object, path, value);
}

static void add_bonding(json_t *object, const struct store *store, const struct link *link)
{
    for (const struct mapping *row = mappings; link->bonding && row < mappings + mapping_count;
         row++) {
        struct value value =
            row->leaf && mapping_is_bonding(row) ? row->get(link) : (struct value){ 0 };
        char room[SPELLING_SIZE];
        const char *text = spell_value(&store->rows, row->syntax, value, room);

        if (text && (row->syntax == SYNTAX_INTEGER || row->syntax == SYNTAX_COUNTER32))
            put_at(object, row->leaf, number(value.number));
        else if (text)
            put_at(object, row->leaf,
                   row->syntax == SYNTAX_FLAG ? json_boolean(value.number) : json_string(text));
    }
}

static json_t *layers(const struct store *store, const struct link *link, stack_step_fn *step,
                      int depth)
{
    json_t *list = json_array();

    STACK_FOREACH(layer, step, &store->stack, link) {
        json_t *item = json_pack("{ss ss ss}", "name", layer->info.name, "kind",
                                 layer->info.kind->name, "oper-status", oper_name(layer->oper));

        if (depth == 1 && step == stack_lower)
            add_bonding(item, store, layer);
        if (depth < MAX_DEPTH)
            put(item, "layers", layers(store, layer, step, depth + 1));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *ip_addresses(const struct store *store, const struct link *link)
{
    struct ip_table table = { 0 };
    struct error ignored;
    json_t *list = ip_survey(store, &link->info.index, 1, &table, &ignored) ? json_array() : NULL;

    for (size_t i = 0; list && i < table.address_count; i++) {
        const struct found_address *found = &table.addresses[i];
        const struct ip_address *ours =
            link->config ? ip_config_address(link->config->ip, &found->address.ip) : NULL;
        bool configured = ours && ours->prefix_length == found->address.prefix_length;
        char text[IP_TEXT_SIZE];

        json_array_append_new(list, json_pack("{ss si ss ss* sb}", "ip",
                                              ip_format(&found->address.ip, text), "prefix-length",
                                              found->address.prefix_length, "origin",
                                              configured ? "static" : found->origin, "status",
                                              found->status, "configured", configured));
    }
    ip_table_clear(&table);
    return list;
}

static void add_detail(json_t *object, const struct txn *txn, const struct link *link)
{
    const char *mode = kind_traits(link->info.kind)->mode_leaf;
    json_t *properties = json_array();

    for (enum property property = 0; property < PROPERTY_COUNT; property++) {
        if (schema_kind_has(txn->schema, link->info.kind->name, property))
            json_array_append_new(properties, json_string(property_names[property]));
    }
    put(object, "properties", properties);
    put(object, "last-change", link->last_change.when ? date(link->last_change.date) : NULL);
    put(object, "permanent-address", address(&link->info.permanent_address));
    put(object, "full-duplex", choice(link->media.full_duplex));
    put(object, "auto-negotiation", choice(link->media.auto_negotiation));
    put(object, "vlan-id", link->info.vlan_id ? number(link->info.vlan_id) : NULL);
    if (mode)
        put(object, mode, json_string(schema_enum_name(txn->schema, mode, link->info.bond_mode)));
    put(object, "connector", json_boolean(link->info.connector));
    put(object, "promiscuous", json_boolean(link->info.promiscuous));
    put(object, "traps", json_boolean(link_traps_enabled(link)));
    put(object, "traps-damped", json_boolean(link->damped));
    put(object, "carrier-transitions", number(link->info.carrier_transitions));
    put(object, "enabled", link->config ? choice(link->config->enabled) : NULL);
    put(object, "created", json_boolean(link->info.ours));
    put(object, "addresses", ip_addresses(txn->store, link));
    put(object, "higher-layers", layers(txn->store, link, stack_upper, 1));
    put(object, "lower-layers", layers(txn->store, link, stack_lower, 1));
}

static json_t *describe(const struct txn *txn, const struct link *link)
{
    const struct link_info *info = &link->info;
    json_t *object = json_pack(
        "{ss si ss ss ss ss sb ss*}", "name", info->name, "if-index", info->index, "type",
        identity_name(info->kind->type->identity), "kind", info->kind->name, "admin-status",
        info->admin_up ? "up" : "down", "oper-status", oper_name(link->oper), "configured",
        link->config != NULL, "description", link_description(link));

    put(object, "speed", link_speed(link) ? number(link_speed(link)) : NULL);
    put(object, "mtu", number(info->mtu));
    put(object, "phys-address", address(&info->address));
    put(object, "statistics", statistics(txn, link));
    add_bonding(object, txn->store, link);
    return object;
}

static void explain_unapplied(const struct store *store, const struct config_entry *entry,
                              struct buf *reason)
{
    const struct link *link = rows_named(&store->rows, entry->name);
    bool creates = config_entry_creates(entry);
    char raw[KERNEL_NAME_SIZE];

    if (link && creates && !link->info.ours)
        buf_puts(reason, "the name is held by a link that ifyangd did not create");
    else if (link && !text_equal(entry->type, link->info.kind->type->identity))
        buf_printf(reason, "the link's type is %s, not %s",
                   identity_name(link->info.kind->type->identity), identity_name(entry->type));
    else if (link)
        buf_printf(reason, "the link's kind is %s, not %s", link->info.kind->name,
                   entry->kind->name);
    else if (!name_to_kernel(entry->name, raw))
        buf_puts(reason, "no Linux link can have this name");
    else if (!filter_admits(store->filter, entry->name))
        buf_puts(reason, "the include and exclude settings hide this name");
    else if (creates && entry->parent && !rows_named(&store->rows, entry->parent))
        buf_printf(reason, "waiting for its parent %s", entry->parent);
    else if (creates)
        buf_puts(reason, "the link could not be created; see the daemon's log");
    else if (entry->kind && kind_is_creatable(entry->kind))
        buf_puts(reason, "waiting for a link of this name; with `create true`, ifyangd makes it");
    else
        buf_puts(reason, "waiting for a link of this name");
}

static void explain_missing_ports(const struct store *store, const struct config_entry *entry,
                                  struct buf *reason)
{
    const struct link *master = rows_named(&store->rows, entry->name);

    for (size_t i = 0; config_entry_creates(entry) && i < entry->port_count; i++) {
        const struct link *port = rows_named(&store->rows, entry->ports[i]);

        if (!port || port->info.master != master->info.index)
            buf_printf(reason, "%s%s", reason->length ? ", " : "created, but still without ",
                       entry->ports[i]);
    }
}

static bool is_applied(const struct store *store, const struct config_entry *entry)
{
    const struct link *link = rows_named(&store->rows, entry->name);

    return link && link->config == entry;
}

static void add_if_unapplied(json_t *list, const struct store *store,
                             const struct config_entry *entry)
{
    struct buf reason = { 0 };

    if (entry && is_applied(store, entry))
        explain_missing_ports(store, entry, &reason);
    else if (entry)
        explain_unapplied(store, entry, &reason);
    if (!reason.length)
        return;
    json_array_append_new(list, json_pack("{ss ss ss* ss}", "name", entry->name, "type",
                                          identity_name(entry->type), "description",
                                          entry->description, "reason", reason.data));
    buf_free(&reason);
}

bool command_show(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    const struct txn *txn = peer->control->txn;
    const struct store *store = txn->store;
    const char *name = wire_text(request, "name");
    const struct link *one = name ? rows_named(&store->rows, name) : NULL;
    json_t *interfaces;
    json_t *unapplied;

    if (name && !one && !config_find(store->config, name))
        return view_refuse_unknown(name, error);
    interfaces = json_array();
    unapplied = json_array();
    if (one) {
        json_array_append_new(interfaces, describe(txn, one));
        add_detail(json_array_get(interfaces, 0), txn, one);
    }
    if (name) {
        add_if_unapplied(unapplied, store, config_find(store->config, name));
    } else {
        ROWS_FOREACH(link, &store->rows)
            json_array_append_new(interfaces, describe(txn, link));
        for (size_t i = 0; i < store->config->count; i++)
            add_if_unapplied(unapplied, store, &store->config->entries[i]);
    }
    view_print(json_pack("{so so}", "interfaces", interfaces, "unapplied", unapplied),
               JSON_INDENT(2), body);
    return true;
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
    struct buf master = { 0 };

    ROWS_FOREACH(link, &store->rows)
        unapplied -= link->config && is_applied(store, link->config);
    text_repair(&master, snmp.address);
    put(status, "started", date(store->started.date));
    put(status, "agentx",
        json_pack("{ss ss ss*}", "address", master.data, "state", snmp.state, "context",
                  *snmp.context ? snmp.context : NULL));
    put(status, "interfaces", number(store->rows.count));
    put(status, "configured", number(store->config->count));
    put(status, "unapplied", number(unapplied));
    put(status, "notifications",
        json_pack("{so so so}", "queued", number(snmp.queued), "sent", number(snmp.sent), "dropped",
                  number(snmp.dropped)));
    put(status, "netlink-overruns", number(kernel_overruns(txn->kernel)));
    put(status, "accelerator-pages", number(control->pages));
    put(status, "read-only", json_boolean(txn->read_only));
    put(status, "can-change-links", json_boolean(txn->can_change_links && !txn->read_only));
    put(status, "lock-holder", txn->lock_holder ? number(txn->lock_holder) : NULL);
    if (txn->trial.base)
        put(status, "confirm-within",
            number((uint64_t)(ev_timer_remaining(txn->loop, &peer->control->txn->trial.timeout) +
                              0.5)));
    view_print(status, JSON_INDENT(2), body);
    buf_free(&master);
    return true;
}
