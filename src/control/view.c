/* A link as `ifyangctl show` has it. */
#include <string.h>

#include "control/private.h"
#include "kernel/bridge_dump.h"
#include "kernel/identity.h"
#include "mib/yang_text.h"
#include "protocol/json.h"
#include "util/alloc.h"

#define MAX_DEPTH 8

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

static json_t *statistics(const struct txn *txn, const struct link *link)
{
    json_t *object = json_object();

    MAPPING_FOREACH(row) {
        const char *slash = row->leaf && !row->augments ? strchr(row->leaf, '/') : NULL;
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
        char *name = allocated(strndup(path, (size_t)(slash - path)));

        if (!json_object_get(object, name))
            put(object, name, json_object());
        object = json_object_get(object, name);
        free(name);
    }
    put(object, path, value);
}

/* NULL if the link has no such value. */
static json_t *mapped(const struct store *store, const struct link *link, const struct mapping *row)
{
    struct value value = row->get(link);
    char room[YANG_TEXT_SIZE];
    const char *text = yang_text_of_value(&store->rows, row->syntax, value, room);

    if (!text)
        return NULL;
    if (row->syntax == SYNTAX_INTEGER || row->syntax == SYNTAX_COUNTER32 ||
        row->syntax == SYNTAX_COUNTER64 || row->syntax == SYNTAX_GAUGE)
        return number(value.number);
    return row->syntax == SYNTAX_FLAG ? json_boolean(value.number) : json_string(text);
}

/* Adds the rows of the mapping whose leaves are in this container. */
static void add_mapped(json_t *object, const struct store *store, const struct link *link,
                       const char *container)
{
    MAPPING_FOREACH(row) {
        json_t *value;

        if (!row->leaf || strncmp(row->leaf, container, strlen(container)) != 0)
            continue;
        value = mapped(store, link, row);
        if (value)
            put_at(object, row->leaf, value);
    }
}

static void add_bonding(json_t *object, const struct store *store, const struct link *link)
{
    if (!link->bonding)
        return;
    add_mapped(object, store, link, "bond-state/");
    add_mapped(object, store, link, "member-state/");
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
    json_t *list =
        ip_read_table(store, &link->info.index, 1, &table, &ignored) ? json_array() : NULL;

    for (size_t i = 0; list && i < table.address_count; i++) {
        const struct found_address *found = &table.addresses[i];
        bool configured = link->config && ip_config_has_address(link->config->ip, &found->address);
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

static void add_identity(json_t *object, const struct link *link)
{
    struct identity identity;
    json_t *names = json_array();

    identity_read(link->info.index, NULL, &identity);
    for (size_t at = 0; at < identity.alt_names.length;
         at += strlen(identity.alt_names.data + at) + 1)
        json_array_append_new(names, repaired(identity.alt_names.data + at));
    put(object, "driver", identity.driver[0] ? repaired(identity.driver) : NULL);
    put(object, "alternative-names", names);
    buf_free(&identity.alt_names);
}

static json_t *name_at(const struct store *store, int index)
{
    const struct link *link = rows_find(&store->rows, index);

    return link ? json_string(link->info.name) : NULL;
}

void view_add_detail(json_t *object, const struct txn *txn, const struct link *link)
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
        put(object, mode,
            json_string(kind_traits(link->info.kind)->mode_name(link->info.bond_mode)));
    put(object, "connector", json_boolean(link->info.connector));
    put(object, "promiscuous", json_boolean(link->info.promiscuous));
    put(object, "traps", json_boolean(link_traps_enabled(link)));
    put(object, "traps-damped", json_boolean(link->damped));
    put(object, "carrier-transitions", number(link->info.carrier_transitions));
    put(object, "created", json_boolean(link->info.ours));
    add_mapped(object, txn->store, link, "ethernet-state/");
    if (link->port_number && bridge_dump_into(txn->store, BRIDGE_PORTS, &(struct error){ 0 }))
        add_mapped(object, txn->store, link, "bridge-port/");
    add_identity(object, link);
    put(object, "addresses", ip_addresses(txn->store, link));
    put(object, "higher-layers", layers(txn->store, link, stack_upper, 1));
    put(object, "lower-layers", layers(txn->store, link, stack_lower, 1));
}

json_t *view_describe(const struct txn *txn, const struct link *link)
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
    put(object, "master", name_at(txn->store, info->master));
    put(object, "parent", name_at(txn->store, info->parent));
    put(object, "enabled", link->config ? choice(link->config->enabled) : NULL);
    put(object, "recent-falls", link_recent_falls(link) ? number(link_recent_falls(link)) : NULL);
    put(object, "statistics", statistics(txn, link));
    add_bonding(object, txn->store, link);
    return object;
}
