/* IP addresses and neighbours, as they are configured and as the kernel has them (RFC 8344). */
#ifndef IFYANG_STORE_IP_H
#define IFYANG_STORE_IP_H

#include "report/link.h"
#include "util/error.h"

#define IP_TEXT_SIZE 46

enum family { IPV4, IPV6, FAMILIES };

extern const char *const family_names[FAMILIES]; /* the containers of ietf-ip */

/* Unused octets are zero, here and in the next two, so all three compare as memory. */
struct ip {
    uint8_t family;
    uint8_t octets[16];
};

struct ip_address {
    struct ip ip;
    uint8_t prefix_length;
    bool by_netmask; /* as it was configured */
};

struct ip_neighbour {
    struct ip ip;
    struct hwaddr link_layer;
};

/* The sysctls of IPv6 that ietf-ip has a leaf for. We may not write them. */
enum ipv6_sysctl { IPV6_ENABLED, IPV6_FORWARDING, IPV6_DAD_TRANSMITS, IPV6_AUTOCONF, IPV6_SYSCTLS };

extern const struct ipv6_sysctl_names {
    const char *node; /* its path below `ipv6` */
    const char *sysctl;
} ipv6_sysctl_names[IPV6_SYSCTLS];

struct ip_config {
    bool present[FAMILIES];
    enum choice ipv4_enabled;
    bool has_sysctl[IPV6_SYSCTLS];
    uint32_t sysctls[IPV6_SYSCTLS]; /* as in YANG, so 1 is enabled */
    uint32_t mtu[FAMILIES];         /* or 0 */
    enum choice forwarding;         /* of IPv4 */
    struct ip_address *addresses;   /* sorted, as are the neighbours */
    size_t address_count;
    struct ip_neighbour *neighbours;
    size_t neighbour_count;
};

/* The names are those of ietf-ip's enumerations. */
struct found_address {
    int index;
    struct ip_address address;
    struct ip peer;
    bool has_peer, expires;
    bool global;    /* in scope */
    bool secondary; /* of IPv4: the link has an older address in its subnet */
    unsigned flags; /* IFA_F_* */
    size_t at;      /* of its message in the table, and so its place in the kernel's order */
    const char *origin;
    const char *status; /* NULL for IPv4 */
};

struct found_neighbour {
    int index;
    struct ip_neighbour neighbour;
    bool permanent, is_router;
    size_t at; /* of its message in the table, if it is permanent */
    const char *origin;
    const char *state; /* or NULL */
};

struct ip_settings {
    int index;
    bool enabled[FAMILIES], forwarding[FAMILIES];
    uint32_t mtu[FAMILIES];
    bool promotes; /* an IPv4 address that goes leaves its place to another of its subnet */
    uint32_t dad_transmits;
    bool autoconf;
};

/* The kernel's value, as ip_config would have it. */
uint32_t ip_settings_sysctl(const struct ip_settings *settings, enum ipv6_sysctl sysctl);

#define IPV6_SYSCTL_TEXT_SIZE 12

/* As YANG writes it. */
const char *ipv6_sysctl_format(enum ipv6_sysctl sysctl, uint32_t value,
                               char text[IPV6_SYSCTL_TEXT_SIZE]);

/* Each list is sorted by index, and then by address. A zeroed one is empty. */
struct ip_table {
    struct found_address *addresses;
    size_t address_count;
    struct found_neighbour *neighbours;
    size_t neighbour_count;
    struct ip_settings *settings;
    size_t settings_count;
    struct buf messages; /* the kernel's own */
};

bool ip_parse(const char *text, struct ip *ip);
const char *ip_format(const struct ip *ip, char text[IP_TEXT_SIZE]); /* returns `text` */
size_t ip_size(const struct ip *ip);
int ip_compare(const void *a, const void *b); /* each starts with a struct ip */

/* error_about for a node of ipv4 or ipv6, which is in a list unless `key` is NULL. */
bool ip_locate_error(struct error *error, const char *entry, enum family family, const char *node,
                     const struct ip *key);

uint8_t ip_prefix_of(const struct ip *netmask);
struct ip ip_netmask_of(uint8_t prefix_length);

bool ip_subnet_holds(const struct ip_address *subnet, const struct ip *ip);

/* Whether it is 127.0.0.1/8 or ::1/128. */
bool ip_is_loopbacks_own(const struct ip_address *address);

bool ip_neighbour_equal(const struct ip_neighbour *a, const struct ip_neighbour *b);

/* These take NULL for no configuration. */
void ip_config_free(struct ip_config *config);
void ip_config_sort(struct ip_config *config);
bool ip_config_equal(const struct ip_config *a, const struct ip_config *b);
const struct ip_address *ip_config_address(const struct ip_config *config, const struct ip *ip);
const struct ip_neighbour *ip_config_neighbour(const struct ip_config *config, const struct ip *ip);
uint32_t ip_config_mtu(const struct ip_config *config); /* or 0 */

/* Whether it has this very one: with the same prefix length, or the same link-layer address. */
bool ip_config_has_address(const struct ip_config *config, const struct ip_address *address);
bool ip_config_has_neighbour(const struct ip_config *config, const struct ip_neighbour *neighbour);

void ip_table_clear(struct ip_table *table);
void ip_table_sort(struct ip_table *table);

/* A link's addresses with this IP, of which IPv4 can have one for each prefix length. */
const struct found_address *ip_table_addresses(const struct ip_table *table, int index,
                                               const struct ip *ip, size_t *count);

/* Each returns NULL if the link has no such address, or no permanent neighbour with this IP. */
const struct found_address *ip_table_address(const struct ip_table *table, int index,
                                             const struct ip_address *address);
const struct found_neighbour *ip_table_neighbour(const struct ip_table *table, int index,
                                                 const struct ip *ip);

/* The part about one link, which points into `table`. */
struct ip_table ip_table_of(const struct ip_table *table, int index);

#endif
