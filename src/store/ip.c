#include "store/ip.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/alloc.h"

const char *const family_names[FAMILIES] = { "ipv4", "ipv6" };

bool ip_parse(const char *text, struct ip *ip)
{
    *ip = (struct ip){ .family = strchr(text, ':') ? IPV6 : IPV4 };
    return inet_pton(ip->family == IPV6 ? AF_INET6 : AF_INET, text, ip->octets) == 1;
}

const char *ip_format(const struct ip *ip, char text[IP_TEXT_SIZE])
{
    inet_ntop(ip->family == IPV6 ? AF_INET6 : AF_INET, ip->octets, text, IP_TEXT_SIZE);
    return text;
}

size_t ip_size(const struct ip *ip)
{
    return ip->family == IPV6 ? sizeof(struct in6_addr) : sizeof(struct in_addr);
}

int ip_compare(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(struct ip));
}

bool ip_locate_error(struct error *error, const char *entry, enum family family, const char *node,
                     const struct ip *key)
{
    char text[IP_TEXT_SIZE];
    struct buf path = { 0 };

    buf_printf(&path, "ietf-ip:%s/%s", family_names[family], node);
    if (key)
        buf_printf(&path, "[ip='%s']", ip_format(key, text));
    error_locate(error, entry, path.data);
    buf_free(&path);
    return false;
}

struct ip ip_netmask_of(uint8_t prefix_length)
{
    struct ip netmask = { .family = IPV4 };

    for (unsigned bit = 0; bit < prefix_length && bit < 32; bit++)
        netmask.octets[bit / 8] |= 0x80 >> bit % 8;
    return netmask;
}

uint8_t ip_prefix_of(const struct ip *netmask)
{
    int ones = 0;

    for (size_t i = 0; i < ip_size(netmask); i++)
        ones += __builtin_popcount(netmask->octets[i]);
    return (uint8_t)ones;
}

bool ip_subnet_holds(const struct ip_address *subnet, const struct ip *ip)
{
    size_t whole = subnet->prefix_length / 8;
    unsigned rest = subnet->prefix_length % 8;

    return subnet->ip.family == ip->family && memcmp(subnet->ip.octets, ip->octets, whole) == 0 &&
           (!rest || (subnet->ip.octets[whole] ^ ip->octets[whole]) >> (8 - rest) == 0);
}

bool ip_is_loopbacks_own(const struct ip_address *address)
{
    static const struct ip_address own[FAMILIES] = {
        [IPV4] = { { IPV4, { 127, 0, 0, 1 } }, .prefix_length = 8 },
        [IPV6] = { { IPV6, { [15] = 1 } }, .prefix_length = 128 },
    };

    return ip_compare(address, &own[address->ip.family]) == 0 &&
           address->prefix_length == own[address->ip.family].prefix_length;
}

bool ip_neighbour_equal(const struct ip_neighbour *a, const struct ip_neighbour *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

void ip_config_free(struct ip_config *config)
{
    if (!config)
        return;
    free(config->addresses);
    free(config->neighbours);
    free(config);
}

void ip_config_sort(struct ip_config *config)
{
    if (!config)
        return;
    sort_array(config->addresses, config->address_count, sizeof *config->addresses, ip_compare);
    sort_array(config->neighbours, config->neighbour_count, sizeof *config->neighbours, ip_compare);
}

const struct ipv6_sysctl_names ipv6_sysctl_names[IPV6_SYSCTLS] = {
    [IPV6_ENABLED] = { "enabled", "disable_ipv6" },
    [IPV6_FORWARDING] = { "forwarding", "forwarding" },
    [IPV6_DAD_TRANSMITS] = { "dup-addr-detect-transmits", "dad_transmits" },
    [IPV6_AUTOCONF] = { "autoconf/create-global-addresses", "autoconf" },
};

uint32_t ip_settings_sysctl(const struct ip_settings *settings, enum ipv6_sysctl sysctl)
{
    return (const uint32_t[IPV6_SYSCTLS]){
        [IPV6_ENABLED] = settings->enabled[IPV6],
        [IPV6_FORWARDING] = settings->forwarding[IPV6],
        [IPV6_DAD_TRANSMITS] = settings->dad_transmits,
        [IPV6_AUTOCONF] = settings->autoconf,
    }[sysctl];
}

const char *ipv6_sysctl_format(enum ipv6_sysctl sysctl, uint32_t value,
                               char text[IPV6_SYSCTL_TEXT_SIZE])
{
    snprintf(text, IPV6_SYSCTL_TEXT_SIZE, "%" PRIu32, value);
    return sysctl == IPV6_DAD_TRANSMITS ? text : value ? "true" : "false";
}

static bool same_items(const void *a, size_t a_count, const void *b, size_t b_count, size_t size)
{
    return a_count == b_count && (!a_count || memcmp(a, b, a_count * size) == 0);
}

bool ip_config_equal(const struct ip_config *a, const struct ip_config *b)
{
    if (!a || !b)
        return a == b;
    for (enum family family = IPV4; family < FAMILIES; family++) {
        if (a->present[family] != b->present[family] || a->mtu[family] != b->mtu[family])
            return false;
    }
    return a->ipv4_enabled == b->ipv4_enabled && a->forwarding == b->forwarding &&
           memcmp(a->has_sysctl, b->has_sysctl, sizeof a->has_sysctl) == 0 &&
           memcmp(a->sysctls, b->sysctls, sizeof a->sysctls) == 0 &&
           same_items(a->addresses, a->address_count, b->addresses, b->address_count,
                      sizeof *a->addresses) &&
           same_items(a->neighbours, a->neighbour_count, b->neighbours, b->neighbour_count,
                      sizeof *a->neighbours);
}

const struct ip_address *ip_config_address(const struct ip_config *config, const struct ip *ip)
{
    return config ? search_array(ip, config->addresses, config->address_count,
                                 sizeof *config->addresses, ip_compare)
                  : NULL;
}

const struct ip_neighbour *ip_config_neighbour(const struct ip_config *config, const struct ip *ip)
{
    return config ? search_array(ip, config->neighbours, config->neighbour_count,
                                 sizeof *config->neighbours, ip_compare)
                  : NULL;
}

bool ip_config_has_address(const struct ip_config *config, const struct ip_address *address)
{
    const struct ip_address *configured = ip_config_address(config, &address->ip);

    return configured && configured->prefix_length == address->prefix_length;
}

bool ip_config_has_neighbour(const struct ip_config *config, const struct ip_neighbour *neighbour)
{
    const struct ip_neighbour *configured = ip_config_neighbour(config, &neighbour->ip);

    return configured && ip_neighbour_equal(configured, neighbour);
}

uint32_t ip_config_mtu(const struct ip_config *config)
{
    return !config ? 0 : config->mtu[IPV4] ? config->mtu[IPV4] : config->mtu[IPV6];
}

void ip_table_clear(struct ip_table *table)
{
    free(table->addresses);
    free(table->neighbours);
    free(table->settings);
    buf_free(&table->messages);
    *table = (struct ip_table){ 0 };
}

/* Each item starts with its index, and those of the first two lists go on with their address. */
static int compare_indexes(const void *a, const void *b)
{
    return COMPARE(*(const int *)a, *(const int *)b);
}

static int compare_found(const void *a, const void *b)
{
    int order = compare_indexes(a, b);

    return order ? order : ip_compare((const int *)a + 1, (const int *)b + 1);
}

void ip_table_sort(struct ip_table *table)
{
    sort_array(table->addresses, table->address_count, sizeof *table->addresses, compare_found);
    sort_array(table->neighbours, table->neighbour_count, sizeof *table->neighbours, compare_found);
    sort_array(table->settings, table->settings_count, sizeof *table->settings, compare_indexes);
}

const struct found_address *ip_table_addresses(const struct ip_table *table, int index,
                                               const struct ip *ip, size_t *count)
{
    struct found_address key = { .index = index, .address.ip = *ip };
    size_t first =
        lower_bound(&key, table->addresses, table->address_count, sizeof key, compare_found);
    size_t end = first;

    while (end < table->address_count && compare_found(&key, &table->addresses[end]) == 0)
        end++;
    *count = end - first;
    return *count ? &table->addresses[first] : NULL;
}

const struct found_address *ip_table_address(const struct ip_table *table, int index,
                                             const struct ip_address *address)
{
    size_t count;
    const struct found_address *found = ip_table_addresses(table, index, &address->ip, &count);

    for (; count; count--, found++) {
        if (found->address.prefix_length == address->prefix_length)
            return found;
    }
    return NULL;
}

const struct found_neighbour *ip_table_neighbour(const struct ip_table *table, int index,
                                                 const struct ip *ip)
{
    struct found_neighbour key = { .index = index, .neighbour.ip = *ip };
    const struct found_neighbour *found =
        search_array(&key, table->neighbours, table->neighbour_count, sizeof key, compare_found);

    return found && found->permanent ? found : NULL;
}

static void *slice(void *items, size_t *count, size_t size, int index)
{
    size_t first = lower_bound(&index, items, *count, size, compare_indexes);
    size_t end = first;

    while (end < *count && compare_indexes((char *)items + end * size, &index) == 0)
        end++;
    *count = end - first;
    return *count ? (char *)items + first * size : NULL;
}

struct ip_table ip_table_of(const struct ip_table *table, int index)
{
    struct ip_table part = *table;

    part.addresses = slice(part.addresses, &part.address_count, sizeof *part.addresses, index);
    part.neighbours = slice(part.neighbours, &part.neighbour_count, sizeof *part.neighbours, index);
    part.settings = slice(part.settings, &part.settings_count, sizeof *part.settings, index);
    return part;
}
