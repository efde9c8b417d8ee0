/* The operational side of ietf-ip. A family's container is there if the link uses that family. */
#include "util/alloc.h"
#include "util/text.h"
#include "yang/state.h"

struct writer {
    const struct state *state;
    const struct ip_config *config; /* never NULL */
    enum family family;
    struct lyd_node *container;
};

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

static void add(const struct writer *writer, struct lyd_node *parent, const char *name,
                const char *value)
{
    state_add_leaf(writer->state, parent, NULL, name, value, NO_ORIGIN);
}

/* Addresses and neighbours that the kernel has from a protocol are learned. */
static struct lyd_node *add_item(const struct writer *writer, const char *list, const struct ip *ip,
                                 bool configured, const char *origin)
{
    struct lyd_node *item = NULL;
    char text[IP_TEXT_SIZE];

    lyd_new_list(writer->container, NULL, list, 0, &item, ip_format(ip, text));
    state_annotate(writer->state, allocated(item),
                   configured                                                    ? INTENDED
                   : text_equal(origin, "dhcp") || text_equal(origin, "dynamic") ? LEARNED
                                                                                 : SYSTEM);
    add(writer, item, "origin", origin);
    return item;
}

static void add_address(const struct writer *writer, const struct found_address *found)
{
    uint8_t length = found->address.prefix_length;
    bool ours = ip_config_has_address(writer->config, &found->address);
    struct lyd_node *item =
        add_item(writer, "address", &found->address.ip, ours, ours ? "static" : found->origin);
    struct ip netmask = ip_netmask_of(length);
    char text[YANG_TEXT_SIZE];

    if (ours && ip_config_address(writer->config, &found->address.ip)->by_netmask &&
        !writer->state->deprecated)
        add(writer, item, "netmask", ip_format(&netmask, text));
    else
        add(writer, item, "prefix-length", yang_text_of_number(length, text));
    add(writer, item, "status", found->status);
}

static void add_neighbour(const struct writer *writer, const struct found_neighbour *found)
{
    const struct hwaddr *link_layer = &found->neighbour.link_layer;
    bool ours = found->permanent && ip_config_has_neighbour(writer->config, &found->neighbour);
    struct lyd_node *item = add_item(writer, "neighbor", &found->neighbour.ip, ours, found->origin);
    char text[YANG_TEXT_SIZE];

    hwaddr_format(link_layer->octets, link_layer->length, text);
    add(writer, item, "link-layer-address", link_layer->length ? text : NULL);
    if (writer->family == IPV6) {
        add(writer, item, "is-router", found->is_router ? "" : NULL);
        add(writer, item, "state", found->state);
    }
}

static void add_setting(const struct writer *writer, struct lyd_node *parent, const char *name,
                        const char *value, bool as_configured)
{
    bool inherits = as_configured == writer->config->present[writer->family];

    state_add_leaf(writer->state, parent, NULL, name, value,
                   inherits        ? NO_ORIGIN
                   : as_configured ? INTENDED
                                   : SYSTEM);
}

static void add_sysctl(const struct writer *writer, struct lyd_node *parent, const char *name,
                       const struct ip_settings *settings, enum ipv6_sysctl sysctl)
{
    uint32_t value = ip_settings_sysctl(settings, sysctl);
    char text[IPV6_SYSCTL_TEXT_SIZE];

    add_setting(writer, parent, name, ipv6_sysctl_format(sysctl, value, text),
                writer->config->has_sysctl[sysctl] && writer->config->sysctls[sysctl] == value);
}

static void add_settings(const struct writer *writer, const struct ip_settings *settings)
{
    const struct ip_config *config = writer->config;
    struct lyd_node *container = writer->container;
    enum family family = writer->family;
    uint32_t mtu =
        family == IPV4 && settings->mtu[IPV4] > UINT16_MAX ? UINT16_MAX : settings->mtu[family];
    bool forwards = settings->forwarding[IPV4];
    struct lyd_node *autoconf = NULL;
    char text[YANG_TEXT_SIZE];

    add_setting(writer, container, "mtu", yang_text_of_number(mtu, text),
                mtu == config->mtu[family]);
    if (family == IPV4) {
        add(writer, container, "enabled",
            yang_text_of_choice(config->ipv4_enabled, "true", "false"));
        add_setting(writer, container, "forwarding", truth(forwards),
                    config->forwarding == (forwards ? CHOICE_YES : CHOICE_NO));
        return;
    }
    if (config->has_sysctl[IPV6_ENABLED])
        add_sysctl(writer, container, "enabled", settings, IPV6_ENABLED);
    add_sysctl(writer, container, "forwarding", settings, IPV6_FORWARDING);
    add_sysctl(writer, container, "dup-addr-detect-transmits", settings, IPV6_DAD_TRANSMITS);
    if (lyd_new_inner(container, NULL, "autoconf", 0, &autoconf) == LY_SUCCESS)
        add_sysctl(writer, autoconf, "create-global-addresses", settings, IPV6_AUTOCONF);
}

/* The kernel can have an IPv4 address with several prefixes, and the model only one: ours, or the
 * last. */
static void add_lists(const struct writer *writer, const struct ip_table *found)
{
    const struct found_address *chosen = NULL;

    for (size_t i = 0; i < found->address_count; i++) {
        const struct found_address *at = &found->addresses[i];

        if (at->address.ip.family != writer->family)
            continue;
        if (!chosen || !ip_config_has_address(writer->config, &chosen->address))
            chosen = at;
        if (i + 1 == found->address_count || ip_compare(&at[1].address, &at->address) != 0) {
            add_address(writer, chosen);
            chosen = NULL;
        }
    }
    for (size_t i = 0; i < found->neighbour_count; i++) {
        const struct found_neighbour *at = &found->neighbours[i];

        if (at->neighbour.ip.family == writer->family &&
            (!i || ip_compare(&at[-1].neighbour, &at->neighbour) != 0))
            add_neighbour(writer, at);
    }
}

void state_add_ip(const struct state *state, struct lyd_node *entry, const struct link *link,
                  struct ip_table found)
{
    static const struct ip_config none;
    struct writer writer = { state, link->config && link->config->ip ? link->config->ip : &none,
                             IPV4, NULL };

    for (; found.settings && writer.family < FAMILIES; writer.family++) {
        bool configured = writer.config->present[writer.family];

        if (!found.settings->enabled[writer.family])
            continue;
        lyd_new_inner(entry, state->schema->ip, family_names[writer.family], 0, &writer.container);
        add_lists(&writer, &found);
        if (!configured && !lyd_child(writer.container)) {
            lyd_free_tree(writer.container);
            continue;
        }
        state_annotate(state, writer.container, configured ? INTENDED : SYSTEM);
        add_settings(&writer, found.settings);
    }
}
