#include "store/drift.h"

#include <stdio.h>

#include "util/text.h"

struct search {
    const struct link *link;
    const struct ip_table *ip;
    drift_fn *report;
    void *context;
};

static void compare_text(const struct search *search, const char *node, const char *word,
                         const char *configured, const char *actual)
{
    struct drift drift = { .word = word };

    if (text_equal(configured, actual))
        return;
    text_copy(drift.node, sizeof drift.node, node);
    text_copy(drift.configured, sizeof drift.configured, configured);
    text_copy(drift.actual, sizeof drift.actual, actual);
    search->report(search->context, search->link, &drift);
}

static void compare_choice(const struct search *search, const char *node, const char *word,
                           enum choice configured, bool actual)
{
    if (configured != CHOICE_UNSET)
        compare_text(search, node, word, configured == CHOICE_YES ? "true" : "false",
                     actual ? "true" : "false");
}

static void compare_mtu(const struct search *search, const char *node, const char *word,
                        uint32_t configured, uint32_t actual)
{
    char texts[2][16];

    snprintf(texts[0], sizeof texts[0], "%u", configured);
    snprintf(texts[1], sizeof texts[1], "%u", actual);
    if (configured)
        compare_text(search, node, word, texts[0], texts[1]);
}

static void compare_sysctls(const struct search *search, const struct ip_config *config,
                            const struct ip_settings *settings)
{
    char node[sizeof((struct drift *)0)->node];
    char texts[2][IPV6_SYSCTL_TEXT_SIZE];

    for (enum ipv6_sysctl at = 0; at < IPV6_SYSCTLS; at++) {
        if (!config->has_sysctl[at])
            continue;
        snprintf(node, sizeof node, "ietf-ip:ipv6/%s", ipv6_sysctl_names[at].node);
        compare_text(search, node, NULL, ipv6_sysctl_format(at, config->sysctls[at], texts[0]),
                     ipv6_sysctl_format(at, ip_settings_sysctl(settings, at), texts[1]));
    }
}

static void compare_item(const struct search *search, const char *list, const struct ip *ip,
                         const char *configured, const char *actual)
{
    char node[sizeof((struct drift *)0)->node];
    char values[2][DRIFT_VALUE_SIZE];
    char text[IP_TEXT_SIZE];

    snprintf(node, sizeof node, "ietf-ip:%s/%s[ip='%s']", family_names[ip->family], list,
             ip_format(ip, text));
    snprintf(values[0], sizeof values[0], "%s%s", text, configured);
    snprintf(values[1], sizeof values[1], "%s%s", *actual ? text : "", actual);
    compare_text(search, node, list, values[0], values[1]);
}

static void compare_address(const struct search *search, const struct ip_address *address)
{
    int index = search->link->info.index;
    const struct found_address *found = ip_table_address(search->ip, index, address);
    char configured[8];
    char actual[32] = "";
    size_t count;

    found = found ? found : ip_table_addresses(search->ip, index, &address->ip, &count);
    snprintf(configured, sizeof configured, "/%u", address->prefix_length);
    if (found)
        snprintf(actual, sizeof actual, "/%u%s", found->address.prefix_length,
                 text_equal(found->status, "duplicate") ? " (duplicate)" : "");
    compare_item(search, "address", &address->ip, configured, actual);
}

static void compare_neighbour(const struct search *search, const struct ip_neighbour *neighbour)
{
    const struct found_neighbour *found =
        ip_table_neighbour(search->ip, search->link->info.index, &neighbour->ip);
    char configured[1 + HWADDR_TEXT_SIZE] = "=";
    char actual[1 + HWADDR_TEXT_SIZE] = "=";

    hwaddr_format(neighbour->link_layer.octets, neighbour->link_layer.length, configured + 1);
    if (found)
        hwaddr_format(found->neighbour.link_layer.octets, found->neighbour.link_layer.length,
                      actual + 1);
    compare_item(search, "neighbor", &neighbour->ip, configured, found ? actual : "");
}

/* A link that is down has lost its IPv6 addresses and its neighbours, and gets them as it comes up.
 */
static void compare_ip(const struct search *search, const struct ip_config *config,
                       const struct ip_settings *settings)
{
    bool up = search->link->info.admin_up;

    compare_mtu(search, "ietf-ip:ipv4/mtu", "mtu", config->mtu[IPV4], settings->mtu[IPV4]);
    /* Only a sysctl can set IPv6's own MTU, once the link has the right one. */
    compare_mtu(search, "ietf-ip:ipv6/mtu", config->mtu[IPV6] == settings->mtu[IPV4] ? NULL : "mtu",
                config->mtu[IPV6],
                config->mtu[IPV6] == settings->mtu[IPV4] && settings->enabled[IPV6]
                    ? settings->mtu[IPV6]
                    : settings->mtu[IPV4]);
    compare_choice(search, "ietf-ip:ipv4/forwarding", "forwarding", config->forwarding,
                   settings->forwarding[IPV4]);
    compare_sysctls(search, config, settings);
    for (size_t i = 0; i < config->address_count; i++) {
        if (up || config->addresses[i].ip.family == IPV4)
            compare_address(search, &config->addresses[i]);
    }
    for (size_t i = 0; up && i < config->neighbour_count; i++)
        compare_neighbour(search, &config->neighbours[i]);
}

/* A port that does not exist yet is no drift: its master's entry is listed as partly applied. */
static void compare_creation_leaves(const struct search *search, const struct store *store)
{
    const struct link *link = search->link;
    const struct config_entry *entry = link->config;
    const struct kind_traits *traits = kind_traits(link->info.kind);
    const char *mode = traits->mode_name ? traits->mode_name(link->info.bond_mode) : NULL;
    char node[64];

    if (traits->mode_name && entry->bond_mode >= 0) {
        snprintf(node, sizeof node, "ifyang-interfaces:%s", traits->mode_leaf);
        compare_text(search, node, traits->mode_leaf, traits->mode_name((uint8_t)entry->bond_mode),
                     mode ? mode : "");
    }
    for (size_t i = 0; traits->ports_leaf && i < entry->port_count; i++) {
        const struct link *port = store_link_named(store, entry->ports[i]);
        struct buf path = { 0 };

        if (!port || port->info.master == link->info.index)
            continue;
        buf_printf(&path, "ifyang-interfaces:%s[.=", traits->ports_leaf);
        text_quote_xpath(&path, entry->ports[i]);
        buf_puts(&path, "]");
        compare_text(search, path.data, traits->ports_leaf, entry->ports[i], "");
        buf_free(&path);
    }
}

void drift_find(const struct store *store, const struct link *link, const struct ip_table *ip,
                drift_fn *report, void *context)
{
    struct search search = { link, ip, report, context };
    const struct ip_settings *settings = ip ? ip_table_of(ip, link->info.index).settings : NULL;

    if (!link->config)
        return;
    compare_choice(&search, "enabled", "enabled", link->config->enabled, link->info.admin_up);
    if (config_entry_creates(link->config))
        compare_creation_leaves(&search, store);
    if (settings && link->config->ip)
        compare_ip(&search, link->config->ip, settings);
}

void drift_describe(const struct drift *drift, struct buf *out)
{
    const char *name = drift->word ? drift->word : identity_name(drift->node);

    if (drift->actual[0])
        buf_printf(out, "%s is %s, and is configured as %s", name, drift->actual,
                   drift->configured);
    else
        buf_printf(out, "the configured %s %s is missing", name, drift->configured);
    if (!drift->word)
        buf_puts(out, "; only a sysctl can change that");
}
