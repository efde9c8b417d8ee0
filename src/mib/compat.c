#include "mib/compat.h"

#include <net/if_arp.h>

#include "mib/accessor.h"
#include "util/alloc.h"

enum { OTHER = 1, ETHERNET_CSMACD = 6 };

/* snmpd goes by the hardware type alone. */
static const struct {
    uint16_t hardware, if_type;
} snmpds_types[] = {
    { ARPHRD_ETHER, ETHERNET_CSMACD },
    { ARPHRD_LOOPBACK, 24 },
    { ARPHRD_TUNNEL, 131 },
    { ARPHRD_TUNNEL6, 131 },
    { ARPHRD_IPGRE, 131 },
    { ARPHRD_SIT, 131 },
    { ARPHRD_INFINIBAND, 199 },
    { ARPHRD_PPP, 23 },
    { ARPHRD_SLIP, 28 },
    { ARPHRD_CSLIP, 28 },
    { ARPHRD_SLIP6, 28 },
    { ARPHRD_CSLIP6, 28 },
    { ARPHRD_FDDI, 15 },
    { ARPHRD_ARCNET, 35 },
    { ARPHRD_ATM, 37 },
    { ARPHRD_LOCALTLK, 42 },
    { ARPHRD_HIPPI, 47 },
};

struct value compat_type(const struct link *link, enum compat compat)
{
    if (link->given_if_type)
        return number(link->given_if_type);
    if (compat == COMPAT_NONE || (compat == COMPAT_SNMPD && !link->info.ethernet_framed))
        return number((uint64_t)link->info.kind->type->number);
    for (size_t i = 0; i < COUNT_OF(snmpds_types); i++) {
        if (snmpds_types[i].hardware == link->info.hardware)
            return number(snmpds_types[i].if_type);
    }
    return number(OTHER);
}

bool compat_is_down(enum oper_status oper, enum compat compat)
{
    return compat == COMPAT_ALL ? oper != OPER_UP : oper_is_down(oper);
}

struct value compat_status(const struct link *link, enum compat compat)
{
    return number(compat != COMPAT_NONE && compat_is_down(link->oper, compat) ? OPER_DOWN
                                                                              : link->oper);
}

/* snmpd asks the driver only for Ethernet, and makes up a speed for the loopback. */
struct value compat_speed(const struct link *link, enum compat compat)
{
    if (compat != COMPAT_ALL || link_bandwidth(link))
        return nonzero(link_speed(link));
    if (link->info.hardware == ARPHRD_LOOPBACK)
        return number(10 * MEGABIT);
    return nonzero(link->info.ethernet_framed ? link->media.ethtool_speed : 0);
}

/* snmpd rounds down, where RFC 2863 rounds to the nearest. */
struct value compat_high_speed(const struct link *link, enum compat compat)
{
    struct value speed = compat_speed(link, compat);

    if (compat == COMPAT_ALL)
        speed.number -= speed.number % MEGABIT;
    return speed;
}
