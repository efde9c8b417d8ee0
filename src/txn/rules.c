#include "txn/rules.h"

#include <string.h>

#include "reconcile/owner.h"
#include "util/alloc.h"
#include "util/text.h"

#define OURS(leaf) "ifyang-interfaces:" leaf

/* The kernel's MAX_NEST_DEV. */
#define MAX_HEIGHT 8
#define VISITING UINT8_MAX

#define IPV6_LEAST_MTU 1280

static bool require(const struct config_entry *entry, bool present, const char *leaf,
                    struct error *error)
{
    if (present)
        return true;
    error_format(error, ERROR_MISSING_ELEMENT, "this link cannot be created without a \"%s\"",
                 identity_name(leaf));
    return error_about(error, entry->name, leaf);
}

static bool refuse_kind(const struct config_entry *entry, struct error *error)
{
    struct buf others = { 0 };

    kind_list_creatable(&others, " or ");
    error_format(error, ERROR_INVALID_VALUE, "a %s link cannot be created; a %s can",
                 entry->kind->name, others.data);
    buf_free(&others);
    return error_about(error, entry->name, OURS("kind"));
}

static bool check_creation_leaves(const struct config_entry *entry, struct error *error)
{
    char raw[KERNEL_NAME_SIZE];

    if (!require(entry, entry->kind, OURS("kind"), error))
        return false;
    if (!kind_is_creatable(entry->kind))
        return refuse_kind(entry, error);
    /* The kernel would replace "%d" with a number of its choice, and keeps two names for sysctl. */
    if (!name_to_kernel(entry->name, raw) || strchr(raw, '%') || strcmp(raw, "all") == 0 ||
        strcmp(raw, "default") == 0)
        return error_invalid(
            error, entry->name, "name",
            "the kernel cannot take this name: it allows 1 to 15 octets without \"/\", "
            "\":\", \"%%\" or white space, and not \"all\" or \"default\"");
    return require(entry, entry->parent || !(entry->kind->flags & KIND_STACKED), OURS("parent"),
                   error) &&
           require(entry, entry->vlan_id || !(entry->kind->flags & KIND_TAGGED), OURS("vlan-id"),
                   error);
}

static bool refuse_ip(const struct config_entry *entry, const char *list, const struct ip *ip,
                      const char *why, struct error *error)
{
    error_format(error, ERROR_INVALID_VALUE, "%s", why);
    return ip_locate_error(error, entry->name, ip->family, list, ip);
}

static bool is_unicast(const struct ip *ip)
{
    const struct ip unspecified = { .family = ip->family };

    return ip_compare(ip, &unspecified) != 0 &&
           (ip->family == IPV6 ? ip->octets[0] != 0xff : (ip->octets[0] & 0xf0) != 0xe0);
}

/* The deviations of ietf-ip in ifyang-deviations give the reasons. */
static bool check_ip(const struct config_entry *entry, const struct ip_config *ip,
                     struct error *error)
{
    if (ip->mtu[IPV4] && ip->mtu[IPV6] && ip->mtu[IPV4] != ip->mtu[IPV6])
        return error_invalid(
            error, entry->name, "ietf-ip:ipv6/mtu",
            "a Linux link has one MTU, so this must be that of ipv4, or be left out");
    if (ip->mtu[IPV4] && ip->mtu[IPV4] < IPV6_LEAST_MTU)
        return error_invalid(
            error, entry->name, "ietf-ip:ipv4/mtu",
            "below %d the kernel would remove the IPv6 addresses of this link and those above it",
            IPV6_LEAST_MTU);
    for (const struct ip_address *at = ip->addresses; at && at < ip->addresses + ip->address_count;
         at++) {
        if (!is_unicast(&at->ip))
            return refuse_ip(entry, "address", &at->ip, "this is not a unicast address", error);
    }
    return true;
}

static bool check_entry(const struct config_entry *entry, struct error *error)
{
    if (entry->kind && !text_equal(entry->type, entry->kind->type->identity))
        return error_invalid(error, entry->name, "type", "a %s link has the type %s, not %s",
                             entry->kind->name, identity_name(entry->kind->type->identity),
                             identity_name(entry->type));
    return (!entry->ip || check_ip(entry, entry->ip, error)) &&
           (!config_entry_creates(entry) || check_creation_leaves(entry, error));
}

static bool check_uses(const struct config *config, struct error *error)
{
    const struct config_use *port = NULL;
    char raw[KERNEL_NAME_SIZE];

    for (size_t i = 0; i < config->use_count; i++) {
        const struct config_use *use = &config->uses[i];

        if (!name_to_kernel(use->name, raw))
            return error_invalid(error, use->user->name, NULL, "no link can have the name \"%s\"",
                                 use->name);
        if (!use->as_port)
            continue;
        if (port && strcmp(port->name, use->name) == 0)
            return error_invalid(error, use->user->name, NULL,
                                 "%s is already listed in %s, and can be in only one", use->name,
                                 port->user->name);
        port = use;
    }
    return true;
}

/* Stores how many created links `entry` and those below it stack up to. */
static bool measure(const struct config *config, const struct config_entry *entry, uint8_t *heights,
                    unsigned depth, struct error *error)
{
    uint8_t *height = &heights[entry - config->entries];
    uint8_t tallest = 0;

    if (*height)
        return true;
    *height = VISITING;
    for (size_t i = 0; depth <= MAX_HEIGHT && i < entry->port_count + !!entry->parent; i++) {
        const struct config_entry *lower =
            config_find(config, i < entry->port_count ? entry->ports[i] : entry->parent);
        const uint8_t *below;

        if (!config_entry_creates(lower))
            continue;
        below = &heights[lower - config->entries];
        if (*below == VISITING)
            return error_invalid(error, entry->name, NULL,
                                 "the layers form a cycle: %s sits on %s, which sits on it",
                                 entry->name, lower->name);
        if (!measure(config, lower, heights, depth + 1, error))
            return false;
        tallest = *below > tallest ? *below : tallest;
    }
    *height = tallest + 1;
    if (*height + depth > MAX_HEIGHT)
        return error_invalid(error, entry->name, NULL,
                             "the layers form a cycle or are more than the kernel's %d deep",
                             MAX_HEIGHT);
    return true;
}

bool rules_check_alone(const struct config *config, struct error *error)
{
    uint8_t *heights = xcalloc(config->count, sizeof *heights);
    bool ok = true;

    for (size_t i = 0; ok && i < config->count; i++)
        ok = check_entry(&config->entries[i], error);
    ok = ok && check_uses(config, error);
    for (size_t i = 0; ok && i < config->count; i++) {
        if (config_entry_creates(&config->entries[i]))
            ok = measure(config, &config->entries[i], heights, 0, error);
    }
    free(heights);
    return ok;
}

static bool is_possible_type(const char *type)
{
    for (size_t i = 0; i < kind_count; i++) {
        if (text_equal(type, kinds[i].type->identity))
            return true;
    }
    return false;
}

static bool check_creation(const struct store *store, const struct config_entry *entry,
                           struct error *error)
{
    const struct link *link = store_link_named(store, entry->name);

    if (!owner_check_name(link ? &link->info : NULL, error))
        return false;
    for (size_t i = 0; i < entry->port_count; i++) {
        const struct link *port = store_link_named(store, entry->ports[i]);
        const struct link *holder = port ? store_link_at(store, port->info.master) : NULL;

        if (!owner_check_port(entry->name, entry->ports[i], holder ? &holder->info : NULL, error))
            return false;
    }
    return true;
}

static bool check_change(const struct store *store, const struct config_entry *entry,
                         struct error *error)
{
    const struct link *link = store_link_named(store, entry->name);
    const struct kind *kind =
        link ? kind_for_entry(link->info.kind, entry->type, entry->kind) : NULL;

    if (kind && entry->kind && entry->kind != kind)
        return error_invalid(error, entry->name, OURS("kind"), "the link's kind is %s, not %s",
                             kind->name, entry->kind->name);
    if (kind && !text_equal(entry->type, kind->type->identity))
        return error_invalid(
            error, entry->name, "type",
            "the link's type is %s, not %s; correct the entry's type or remove the entry",
            identity_name(kind->type->identity), identity_name(entry->type));
    if (link && !link->info.ours && entry->create == CHOICE_UNSET &&
        (entry->parent || entry->port_count || entry->vlan_id || entry->bond_mode >= 0))
        return error_invalid(
            error, entry->name, NULL,
            "parent, vlan-id, bond-mode, member and port only say how to create a link, and "
            "ifyangd did not create this link; change it with `ip link`");
    if (!is_possible_type(entry->type))
        return error_invalid(error, entry->name, "type", "no Linux link is ever given the type %s",
                             identity_name(entry->type));
    return true;
}

bool rules_check_changes(const struct store *store, const struct config *config,
                         struct error *error)
{
    struct config_diff diff = { .from = store->config, .to = config };

    while (config_diff_next(&diff)) {
        if (config_entry_creates(diff.after)
                ? !config_entry_same_link(diff.before, diff.after) &&
                      !check_creation(store, diff.after, error)
                : diff.after && !check_change(store, diff.after, error))
            return false;
    }
    return true;
}
