#include "kinds/kind.h"

#include <assert.h>
#include <net/if_arp.h>
#include <string.h>

#include "kinds/traits.h"
#include "util/alloc.h"
#include "util/text.h"

#define ANY (-1)
#define SUB_INTERFACE (KIND_STACKED | KIND_SPEED_FROM_LOWERS)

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
    { "loopback", &loopback, "", ARPHRD_LOOPBACK, .flags = 0 },
    { "ethernet", &ethernet, "", ARPHRD_ETHER, .flags = KIND_HAS_DRIVER },
    { "wifi", &wifi, "", ARPHRD_IEEE80211_RADIOTAP,
      .flags = 0 }, /* other modes: see kernel/sysfs.c */
    { "dsa", &ethernet, "dsa", ANY, .flags = KIND_STACKED | KIND_PARENT_UNSURE | KIND_HAS_DRIVER },
    { "veth", &ethernet, "veth", ANY, .flags = 0 },
    { "tap", &ethernet, "tun", ARPHRD_ETHER, .flags = 0 },
    { "tun", &tunnel, "tun", ANY, .flags = 0 },
    { "vlan", &vlan, "vlan", ANY, .flags = SUB_INTERFACE | KIND_TAGGED | KIND_FOLLOWS_PARENT,
      .traits = &vlan_traits },
    { "bond", &lag, "bond", ANY, .flags = KIND_SPEED_FROM_LOWERS | KIND_PORTS_JOIN_DOWN,
      .traits = &bond_traits },
    { "team", &lag, "team", ANY, .flags = KIND_SPEED_FROM_LOWERS },
    { "bridge", &bridge, "bridge", ANY, .flags = KIND_SPEED_FROM_LOWERS, .traits = &bridge_traits },
    { "macvlan", &virtual, "macvlan", ANY, .flags = SUB_INTERFACE | KIND_NEVER_NESTED,
      .traits = &macvlan_traits },
    { "macvtap", &virtual, "macvtap", ANY, .flags = SUB_INTERFACE | KIND_NEVER_NESTED },
    { "ipvlan", &virtual, "ipvlan", ANY, .flags = SUB_INTERFACE },
    { "ipvtap", &virtual, "ipvtap", ANY, .flags = SUB_INTERFACE | KIND_PARENT_UNSURE },
    { "macsec", &virtual, "macsec", ANY, .flags = KIND_STACKED },
    { "dummy", &virtual, "dummy", ANY, .traits = &dummy_traits },
    { "ifb", &virtual, "ifb", ANY, .flags = 0 },
    { "vrf", &virtual, "vrf", ANY, .flags = 0 },
    { "vxlan", &tunnel, "vxlan", ANY, .flags = KIND_SPEED_FROM_LOWERS | KIND_PARENT_CHANGES,
      .traits = &vxlan_traits },
    { "geneve", &tunnel, "geneve", ANY, .flags = 0 },
    { "gre", &tunnel, "gre", ANY, .flags = 0 },
    { "gretap", &tunnel, "gretap", ANY, .flags = 0 },
    { "ip6gre", &tunnel, "ip6gre", ANY, .flags = 0 },
    { "ip6gretap", &tunnel, "ip6gretap", ANY, .flags = 0 },
    { "erspan", &tunnel, "erspan", ANY, .flags = 0 },
    { "ipip", &tunnel, "ipip", ANY, .flags = 0 },
    { "ip6tnl", &tunnel, "ip6tnl", ANY, .flags = 0 },
    { "sit", &tunnel, "sit", ANY, .flags = 0 },
    { "vti", &tunnel, "vti", ANY, .flags = 0 },
    { "vti6", &tunnel, "vti6", ANY, .flags = 0 },
    { "wireguard", &tunnel, "wireguard", ANY, .flags = 0 },
    { "ip6erspan", &tunnel, "ip6erspan", ANY, .was = "other-virtual-ethernet" },
    { "xfrm", &tunnel, "xfrm", ANY, .was = "other-virtual" },
    { "gtp", &tunnel, "gtp", ANY, .was = "other-virtual" },
    { "bareudp", &tunnel, "bareudp", ANY, .was = "other-virtual" },
    { "lowpan", &virtual, "lowpan", ANY, .flags = KIND_STACKED, .was = "other-virtual" },
    { "wwan", &wwan, "wwan", ANY, .was = "other-virtual" },
    { "openvswitch-datapath", &virtual, "openvswitch", ANY, .flags = KIND_MASTER_NOT_LAYER,
      .was = "other-virtual-ethernet", .link_name = "ovs-system" },
    { "openvswitch", &bridge, "openvswitch", ANY, .flags = KIND_MASTER_NOT_LAYER,
      .was = "other-virtual-ethernet" },
    { "infiniband", &infiniband, NULL, ARPHRD_INFINIBAND, .flags = 0 },
    { "ppp", &ppp, NULL, ARPHRD_PPP, .flags = 0 },
    { "can", &other, "can", ANY, .flags = 0 },
    { "other", &other, "", ANY, .flags = 0 },
    { "other-virtual-ethernet", &virtual, NULL, ARPHRD_ETHER, .flags = 0 },
    { "other-virtual", &virtual, NULL, ANY, .flags = 0 },
};

const size_t kind_count = COUNT_OF(kinds);

const struct kind *kind_classify(const char *driver, int hardware, const char *link_name)
{
    const struct kind *kind = kinds;

    while ((kind->hardware != ANY && kind->hardware != hardware) ||
           (kind->driver && strcmp(kind->driver, driver) != 0) ||
           (kind->link_name && strcmp(kind->link_name, link_name) != 0)) {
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

const struct kind_traits *kind_traits(const struct kind *kind)
{
    static const struct kind_traits none;

    return kind->traits ? kind->traits : &none;
}

bool kind_is_creatable(const struct kind *kind)
{
    return kind_traits(kind)->request;
}

void kind_list_creatable(struct buf *out, const char *conjunction)
{
    const char *held = NULL;
    const char *separator = "";

    for (const struct kind *kind = kinds; kind < kinds + kind_count; kind++) {
        if (!kind_is_creatable(kind))
            continue;
        if (held) {
            buf_printf(out, "%s%s", separator, held);
            separator = ", ";
        }
        held = kind->name;
    }
    buf_printf(out, "%s%s", conjunction, held);
}
