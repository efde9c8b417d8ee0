#include "yang/operational.h"

#include <stdio.h>
#include <string.h>

#include "mib/if_mib.h"
#include "store/drift.h"
#include "util/alloc.h"
#include "util/text.h"
#include "yang/state.h"

struct builder {
    const struct schema *schema;
    const struct store *store;
    struct operational_options options;
    struct state state;

    /* The entry being built. */
    const struct link *link;
    const struct config_entry *config; /* never NULL */
    struct lyd_node *entry;
    struct lyd_node *statistics;
};

static enum origin entry_origin(const struct builder *builder)
{
    return builder->link->config ? INTENDED : SYSTEM;
}

static void add_leaf(const struct builder *builder, struct lyd_node *parent,
                     const struct lys_module *module, const char *name, const char *value,
                     enum origin origin)
{
    state_add_leaf(&builder->state, parent, module, name, value,
                   origin == entry_origin(builder) ? NO_ORIGIN : origin);
}

static void add_ours(const struct builder *builder, const char *name, const char *value,
                     enum origin origin)
{
    add_leaf(builder, builder->entry, builder->schema->ours, name, value, origin);
}

static enum origin origin_if(bool configured)
{
    return configured ? INTENDED : SYSTEM;
}

static enum origin origin_of(const struct builder *builder, const struct mapping *row)
{
    if (row == IF_ALIAS)
        return origin_if(builder->config->description);
    if (row == IF_LINK_UP_DOWN_TRAP_ENABLE)
        return builder->config->traps == CHOICE_UNSET ? DEFAULT : INTENDED;
    return NO_ORIGIN;
}

static bool has(const struct builder *builder, enum property property)
{
    return schema_kind_has(builder->schema, builder->link->info.kind->name, property);
}

static void add_statistic(const struct builder *builder, const struct mapping *row,
                          const char *name)
{
    struct value value = row->get(builder->link);
    char text[YANG_TEXT_SIZE];

    if (!schema_kind_counts(builder->schema, builder->link->info.kind->name, name))
        return;
    /* discontinuity-time is mandatory, and is when we began to count until there is another. */
    if (row->syntax == SYNTAX_INSTANT && !value.present)
        value = (struct value){ .present = true, .date = builder->store->counting_since.date };
    add_leaf(builder, builder->statistics, NULL, name,
             yang_text_of_value(&builder->store->rows, row->syntax, value, text), NO_ORIGIN);
}

/* Finds or makes the container of ours whose name has this length. */
static struct lyd_node *container_in(const struct builder *builder, struct lyd_node *parent,
                                     const char *name, size_t length)
{
    struct lyd_node *container = lyd_child(parent);
    char whole[64];

    snprintf(whole, sizeof whole, "%.*s", (int)length, name);
    while (container && strcmp(container->schema->name, whole) != 0)
        container = container->next;
    if (!container)
        lyd_new_inner(parent, builder->schema->ours, whole, 0, &container);
    return allocated(container);
}

/* Not with lyd_new_path, which parses the path for each leaf of each link. */
static void add_augmenting(const struct builder *builder, const struct mapping *row)
{
    struct lyd_node *parent = builder->entry;
    const char *name = row->leaf;
    char text[YANG_TEXT_SIZE];
    const char *value =
        !builder->options.deprecated
            ? yang_text_of_value(&builder->store->rows, row->syntax, row->get(builder->link), text)
            : NULL;

    if (!value)
        return;
    for (const char *slash; (slash = strchr(name, '/')); name = slash + 1)
        parent = container_in(builder, parent, name, (size_t)(slash - name));
    add_leaf(builder, parent, builder->schema->ours, name, value, NO_ORIGIN);
}

static void add_mapped(const struct builder *builder, const struct mapping *row)
{
    const char *slash = strchr(row->leaf, '/');
    char text[YANG_TEXT_SIZE];

    if (row->augments) {
        add_augmenting(builder, row);
    } else if (slash) {
        add_statistic(builder, row, slash + 1);
    } else if (row->get) {
        add_leaf(
            builder, builder->entry, NULL, row->leaf,
            yang_text_of_value(&builder->store->rows, row->syntax, row->get(builder->link), text),
            origin_of(builder, row));
    } else {
        stack_step_fn *step = row->syntax == SYNTAX_HIGHER ? stack_upper : stack_lower;

        STACK_FOREACH(layer, step, &builder->store->stack, builder->link)
            add_leaf(builder, builder->entry, NULL, row->leaf, layer->info.name, NO_ORIGIN);
    }
}

static void add_ethernet(const struct builder *builder)
{
    const struct link *link = builder->link;
    const struct hwaddr *permanent = &link->info.permanent_address;
    char text[YANG_TEXT_SIZE];

    add_ours(builder, "auto-negotiation",
             yang_text_of_choice(link->media.auto_negotiation, "true", "false"), NO_ORIGIN);
    hwaddr_format(permanent->octets, permanent->length, text);
    add_ours(builder, "permanent-address", permanent->length ? text : NULL, NO_ORIGIN);
}

static void add_ports(const struct builder *builder, const char *leaf)
{
    bool created = config_entry_creates(builder->config);

    STACK_FOREACH(port, stack_lower, &builder->store->stack, builder->link)
        add_ours(builder, leaf, port->info.name,
                 origin_if(created && config_entry_has_port(builder->config, port->info.name)));
}

/* The leaves that say how a link is made, as the kernel has it. */
static void add_creation_leaves(const struct builder *builder)
{
    const struct link_info *info = &builder->link->info;
    const struct kind_traits *traits = kind_traits(info->kind);
    const struct link *parent = rows_find(&builder->store->rows, info->parent);
    bool created = config_entry_creates(builder->config);
    char text[YANG_TEXT_SIZE];

    add_ours(builder, "create", yang_text_of_choice(builder->config->create, "true", "false"),
             INTENDED);
    if (parent && has(builder, PROPERTY_SUB_INTERFACE))
        add_ours(builder, "parent", parent->info.name, origin_if(created));
    if (info->vlan_id)
        add_ours(builder, "vlan-id", yang_text_of_number(info->vlan_id, text), origin_if(created));
    if (traits->mode_leaf)
        add_ours(builder, traits->mode_leaf, traits->mode_name(info->bond_mode),
                 origin_if(created && builder->config->bond_mode >= 0));
    if (traits->ports_leaf)
        add_ports(builder, traits->ports_leaf);
}

static void add_drift(void *context, const struct link *link, const struct drift *drift)
{
    const struct builder *builder = context;
    struct lyd_node *item = NULL;

    lyd_new_list(builder->entry, builder->schema->ours, "drift", 0, &item, drift->node);
    add_leaf(builder, allocated(item), NULL, "configured", drift->configured, NO_ORIGIN);
    add_leaf(builder, item, NULL, "actual", drift->actual[0] ? drift->actual : NULL, NO_ORIGIN);
}

/* All that section 4 of RFC 8343 does not map. */
static void add_unmapped(const struct builder *builder)
{
    const struct config_entry *config = builder->config;
    const struct link_info *info = &builder->link->info;
    char text[YANG_TEXT_SIZE];

    add_leaf(builder, builder->entry, NULL, "enabled",
             yang_text_of_choice(config->enabled, "true", "false"), INTENDED);
    add_ours(builder, "kind", info->kind->name, origin_if(config->kind));
    if (config->bandwidth)
        add_ours(builder, "bandwidth", yang_text_of_number(config->bandwidth, text), INTENDED);
    add_ours(builder, "mtu", yang_text_of_number(info->mtu, text), NO_ORIGIN);
    add_ours(builder, "carrier-transitions", yang_text_of_number(info->carrier_transitions, text),
             NO_ORIGIN);
    add_ours(builder, "traps-damped", builder->link->damped ? "true" : "false", NO_ORIGIN);
    if (has(builder, PROPERTY_ETHERNET_LIKE))
        add_ethernet(builder);
    add_creation_leaves(builder);
}

static void add_entry(struct builder *builder, struct lyd_node *container, const struct link *link)
{
    static const struct config_entry unconfigured;

    builder->link = link;
    builder->config = link->config ? link->config : &unconfigured;
    builder->entry = builder->statistics = NULL;
    lyd_new_list(container, NULL, "interface", 0, &builder->entry, link->info.name);
    lyd_new_inner(allocated(builder->entry), NULL, "statistics", 0, &builder->statistics);
    state_annotate(&builder->state, builder->entry, entry_origin(builder));

    /* The name is there as the key, and ifHighSpeed repeats the speed. */
    MAPPING_FOREACH(row) {
        if (row->leaf && row != IF_NAME && row->syntax != SYNTAX_MEGAGAUGE)
            add_mapped(builder, row);
    }
    if (!builder->options.deprecated) {
        add_unmapped(builder);
        drift_find(builder->store, link, builder->options.ip, add_drift, builder);
    }
    if (builder->options.ip)
        state_add_ip(&builder->state, builder->entry, link,
                     ip_table_of(builder->options.ip, link->info.index));
}

static void add_if_unapplied(const struct builder *builder, struct lyd_node *container,
                             const struct config_entry *entry)
{
    struct lyd_node *item = NULL;
    struct buf reason = { 0 };

    if (entry && builder->options.explain && !builder->options.deprecated)
        builder->options.explain(builder->store, entry, &reason);
    if (!reason.length)
        return;
    lyd_new_list(container, builder->schema->ours, "unapplied", 0, &item, entry->name);
    lyd_new_term(allocated(item), NULL, "reason", reason.data, 0, NULL);
    buf_free(&reason);
}

struct lyd_node *operational_build(const struct schema *schema, const struct store *store,
                                   struct operational_options options)
{
    struct builder builder = { .schema = schema,
                               .store = store,
                               .options = options,
                               .state = { schema, options.with_origin && !options.deprecated,
                                          options.deprecated } };
    struct lyd_node *container = NULL;

    lyd_new_inner(NULL, schema->standard, options.deprecated ? "interfaces-state" : "interfaces", 0,
                  &container);
    allocated(container);
    for (size_t i = 0; i < options.only.count; i++) {
        const struct link *link = rows_named(&store->rows, options.only.names[i]);

        if (link)
            add_entry(&builder, container, link);
        add_if_unapplied(&builder, container, config_find(store->config, options.only.names[i]));
    }
    if (options.only.limited)
        return container;
    ROWS_FOREACH(link, &store->rows) {
        if (rows_named(&store->rows, link->info.name) == link) /* see compare_names in rows.c */
            add_entry(&builder, container, link);
    }
    for (size_t i = 0; i < store->config->count; i++)
        add_if_unapplied(&builder, container, &store->config->entries[i]);
    return container;
}
