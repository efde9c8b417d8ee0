#include "reconcile/source.h"

#include <linux/if_addr.h>

static bool is_others(const struct found_address *found, const struct ip_config *ours,
                      enum family family, bool from_manager)
{
    return found->address.ip.family == family && found->global &&
           (from_manager || found->expires) && !ip_config_has_address(ours, &found->address);
}

static bool is_ahead(const struct found_address *own, const struct found_address *other)
{
    return other->secondary ? own->address.prefix_length == other->address.prefix_length &&
                                  ip_subnet_holds(&own->address, &other->address.ip)
                            : own->at < other->at;
}

bool source_ipv4_is_taken(const struct ip_table *found, const struct ip_config *ours,
                          bool from_manager)
{
    for (size_t i = 0; i < found->address_count; i++) {
        if (!is_others(&found->addresses[i], ours, IPV4, from_manager))
            continue;
        for (size_t k = 0; k < found->address_count; k++) {
            const struct found_address *own = &found->addresses[k];

            if (own->address.ip.family == IPV4 && !own->secondary &&
                is_ahead(own, &found->addresses[i]) && ip_config_has_address(ours, &own->address))
                return true;
        }
    }
    return false;
}

/* Global, unique local and link-local addresses are each chosen for their own destinations. */
static int class_of(const struct ip *ip)
{
    return (ip->octets[0] & 0xfe) == 0xfc ? 1 : ip->octets[0] == 0xfe ? 2 : 0;
}

bool source_ipv6_would_be_taken(const struct ip_table *found, const struct ip_config *ours,
                                const struct ip_config *were_ours, bool from_manager,
                                const struct ip *ip)
{
    for (size_t i = 0; i < found->address_count; i++) {
        const struct found_address *other = &found->addresses[i];

        if (!(other->flags & (IFA_F_DEPRECATED | IFA_F_DADFAILED)) &&
            class_of(&other->address.ip) == class_of(ip) &&
            is_others(other, ours, IPV6, from_manager) &&
            !ip_config_has_address(were_ours, &other->address))
            return true;
    }
    return false;
}
