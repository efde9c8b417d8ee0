#include "store/kind.h"

#include <assert.h>
#include <net/if_arp.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

#define ANY (-1)
#define SUB_INTERFACE (KIND_STACKED | KIND_BORROWS_SPEED)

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
static const struct if_type wwan = { 243, "iana-if-type:wwanPP" };

/* The first match wins. */
const struct kind kinds[] = {
    { "loopback", &loopback, "", ARPHRD_LOOPBACK, 0, NULL },
    { "ethernet", &ethernet, "", ARPHRD_ETHER, KIND_HAS_DRIVER, NULL },
    { "wifi", &wifi, "", ARPHRD_IEEE80211_RADIOTAP, 0, NULL }, /* other modes: see kernel/sysfs.c */
    { "dsa", &ethernet, "dsa", ANY, KIND_STACKED | KIND_PARENT_UNSURE | KIND_HAS_DRIVER, NULL },
    { "veth", &ethernet, "veth", ANY, 0, NULL },
    { "tap", &ethernet, "tun", ARPHRD_ETHER, KIND_INVENTS_SPEED, NULL },
    { "tun", &tunnel, "tun", ANY, KIND_INVENTS_SPEED, NULL },
    { "vlan", &vlan, "vlan", ANY, SUB_INTERFACE | KIND_CREATABLE, NULL },
    { "bond", &lag, "bond", ANY, KIND_BORROWS_SPEED | KIND_CREATABLE, NULL },
    { "team", &lag, "team", ANY, KIND_BORROWS_SPEED, NULL },
    { "bridge", &bridge, "bridge", ANY, KIND_BORROWS_SPEED | KIND_CREATABLE, NULL },
    { "macvlan", &virtual, "macvlan", ANY, SUB_INTERFACE | KIND_CREATABLE, NULL },
    { "macvtap", &virtual, "macvtap", ANY, SUB_INTERFACE, NULL },
    { "ipvlan", &virtual, "ipvlan", ANY, SUB_INTERFACE, NULL },
    { "ipvtap", &virtual, "ipvtap", ANY, SUB_INTERFACE | KIND_PARENT_UNSURE, NULL },
    { "macsec", &virtual, "macsec", ANY, KIND_STACKED, NULL },
    { "dummy", &virtual, "dummy", ANY, KIND_CREATABLE, NULL },
    { "ifb", &virtual, "ifb", ANY, 0, NULL },
    { "vrf", &virtual, "vrf", ANY, 0, NULL },
    { "vxlan", &tunnel, "vxlan", ANY, KIND_BORROWS_SPEED | KIND_REBINDS, NULL },
    { "geneve", &tunnel, "geneve", ANY, 0, NULL },
    { "gre", &tunnel, "gre", ANY, 0, NULL },
    { "gretap", &tunnel, "gretap", ANY, 0, NULL },
    { "ip6gre", &tunnel, "ip6gre", ANY, 0, NULL },
    { "ip6gretap", &tunnel, "ip6gretap", ANY, 0, NULL },
    { "erspan", &tunnel, "erspan", ANY, 0, NULL },
    { "ipip", &tunnel, "ipip", ANY, 0, NULL },
    { "ip6tnl", &tunnel, "ip6tnl", ANY, 0, NULL },
    { "sit", &tunnel, "sit", ANY, 0, NULL },
    { "vti", &tunnel, "vti", ANY, 0, NULL },
    { "vti6", &tunnel, "vti6", ANY, 0, NULL },
    { "wireguard", &tunnel, "wireguard", ANY, 0, NULL },
    { "ip6erspan", &tunnel, "ip6erspan", ANY, 0, "other-virtual-ethernet" },
    { "xfrm", &tunnel, "xfrm", ANY, 0, "other-virtual" },
    { "gtp", &tunnel, "gtp", ANY, 0, "other-virtual" },
    { "bareudp", &tunnel, "bareudp", ANY, 0, "other-virtual" },
    { "lowpan", &virtual, "lowpan", ANY, KIND_STACKED, "other-virtual" },
    { "wwan", &wwan, "wwan", ANY, 0, "other-virtual" },
    { "openvswitch", &bridge, "openvswitch", ANY, KIND_FALSE_MASTER, "other-virtual-ethernet" },
    { "openvswitch-datapath", &virtual, "openvswitch", ANY, KIND_FALSE_MASTER,
      "other-virtual-ethernet" }, /* see kernel/parse.c */
    { "infiniband", &infiniband, NULL, ARPHRD_INFINIBAND, 0, NULL },
    { "ppp", &ppp, NULL, ARPHRD_PPP, 0, NULL },
    { "can", &other, "can", ANY, 0, NULL },
    { "other", &other, "", ANY, 0, NULL },
    { "other-virtual-ethernet", &virtual, NULL, ARPHRD_ETHER, 0, NULL },
    { "other-virtual", &virtual, NULL, ANY, 0, NULL },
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

const struct kind *kind_for_entry(const struct kind *kind, const char *type,
                                  const struct kind *configured)
{
    const struct kind *was = kind->was ? kind_named(kind->was) : NULL;

    return was && text_equal(type, was->type->identity) && (!configured || configured == was)
               ? was
               : kind;
}

bool kind_is(const struct kind *kind, const char *name)
{
    return kind && strcmp(kind->name, name) == 0;
}
