#include "store/kind.h"

#include <assert.h>
#include <net/if_arp.h>
#include <string.h>

#include "util/alloc.h"

#define ANY (-1)

static const struct if_type other = { 1, "iana-if-type:other" };
static const struct if_type ethernet = { 6, "iana-if-type:ethernetCsmacd" };
static const struct if_type ppp = { 23, "iana-if-type:ppp" };
static const struct if_type loopback = { 24, "iana-if-type:softwareLoopback" };
static const struct if_type virtual = { 53, "iana-if-type:propVirtual" };
static const struct if_type wifi = { 71, "iana-if-type:ieee80211" };
static const struct if_type tunnel = { 131, "iana-if-type:tunnel" };
static const struct if_type vlan = { 135, "iana-if-type:l2vlan" };
static const struct if_type lag = { 161, "iana-if-type:ieee8023adLag" };
static const struct if_type infiniband = { 199, "iana-if-type:infiniband" };
static const struct if_type bridge = { 209, "iana-if-type:bridge" };

/* The first match wins. */
const struct kind kinds[] = {
    { "loopback", &loopback, "", ARPHRD_LOOPBACK, 0 },
    { "ethernet", &ethernet, "", ARPHRD_ETHER, 0 },
    { "wifi", &wifi, "", ARPHRD_IEEE80211_RADIOTAP, 0 }, /* other modes: see kernel/wifi.c */
    { "dsa", &ethernet, "dsa", ANY, KIND_STACKED },
    { "veth", &ethernet, "veth", ANY, 0 },
    { "tap", &ethernet, "tun", ARPHRD_ETHER, 0 },
    { "tun", &tunnel, "tun", ANY, 0 },
    { "vlan", &vlan, "vlan", ANY, KIND_STACKED | KIND_CREATABLE },
    { "bond", &lag, "bond", ANY, KIND_CREATABLE },
    { "team", &lag, "team", ANY, 0 },
    { "bridge", &bridge, "bridge", ANY, KIND_CREATABLE },
    { "macvlan", &virtual, "macvlan", ANY, KIND_STACKED | KIND_CREATABLE },
    { "macvtap", &virtual, "macvtap", ANY, KIND_STACKED },
    { "ipvlan", &virtual, "ipvlan", ANY, KIND_STACKED },
    { "ipvtap", &virtual, "ipvtap", ANY, KIND_STACKED },
    { "macsec", &virtual, "macsec", ANY, KIND_STACKED },
    { "dummy", &virtual, "dummy", ANY, KIND_CREATABLE },
    { "ifb", &virtual, "ifb", ANY, 0 },
    { "vrf", &virtual, "vrf", ANY, 0 },
    { "vxlan", &tunnel, "vxlan", ANY, 0 },
    { "geneve", &tunnel, "geneve", ANY, 0 },
    { "gre", &tunnel, "gre", ANY, 0 },
    { "gretap", &tunnel, "gretap", ANY, 0 },
    { "ip6gre", &tunnel, "ip6gre", ANY, 0 },
    { "ip6gretap", &tunnel, "ip6gretap", ANY, 0 },
    { "erspan", &tunnel, "erspan", ANY, 0 },
    { "ipip", &tunnel, "ipip", ANY, 0 },
    { "ip6tnl", &tunnel, "ip6tnl", ANY, 0 },
    { "sit", &tunnel, "sit", ANY, 0 },
    { "vti", &tunnel, "vti", ANY, 0 },
    { "vti6", &tunnel, "vti6", ANY, 0 },
    { "wireguard", &tunnel, "wireguard", ANY, 0 },
    { "infiniband", &infiniband, NULL, ARPHRD_INFINIBAND, 0 },
    { "ppp", &ppp, NULL, ARPHRD_PPP, 0 },
    { "can", &other, "can", ANY, 0 },
    { "other", &other, "", ANY, 0 },
    { "other-virtual-ethernet", &virtual, NULL, ARPHRD_ETHER, 0 },
    { "other-virtual", &virtual, NULL, ANY, 0 },
};

const size_t kind_count = COUNT_OF(kinds);

const struct kind *kind_classify(const char *driver, int hardware)
{
    const struct kind *kind = kinds;

    while ((kind->hardware != ANY && kind->hardware != hardware) ||
           (kind->driver && strcmp(kind->driver, driver) != 0)) {
        kind++;
        assert(kind < kinds + kind_count);
    }
    return kind;
}

const struct kind *kind_named(const char *name)
{
    for (size_t i = 0; i < kind_count; i++) {
        if (kind_is(&kinds[i], name))
            return &kinds[i];
    }
    return NULL;
}

bool kind_is(const struct kind *kind, const char *name)
{
    return kind && strcmp(kind->name, name) == 0;
}

const char *identity_name(const char *identity)
{
    const char *colon = strchr(identity, ':');

    return colon ? colon + 1 : identity;
}
