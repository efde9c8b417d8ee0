#include "kernel/bridge_dump.h"

#include <errno.h>
#include <netinet/in.h> /* before the kernel's headers, which then leave out what it has */

#include <linux/if_bridge.h>
#include <linux/neighbour.h>
#include <linux/rtnetlink.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "store/one_bridge.h"
#include "util/alloc.h"
#include "util/attribute.h"

/* Older kernels can skip a link if others come or go during a dump. Under constant churn, the last
 * try must do. */
#define ATTEMPTS 3

static struct nlattr *link_attribute(struct nlmsghdr *message, int type)
{
    return nlmsg_find_attr(message, sizeof(struct ifinfomsg), type);
}

static void add_bridge(struct bridge_reading *reading, const struct link_info *info,
                       const struct nlattr *data)
{
    struct bridge *bridge = APPEND(reading->bridges, reading->bridge_count);

    *bridge = (struct bridge){
        .index = info->index,
        .stp = info->stp,
        .vlan_filtering = get_u8(nested(data, IFLA_BR_VLAN_FILTERING)),
        .priority = get_u16(nested(data, IFLA_BR_PRIORITY)),
        .root_port = get_u16(nested(data, IFLA_BR_ROOT_PORT)),
        .root_cost = get_u32(nested(data, IFLA_BR_ROOT_PATH_COST)),
        .max_age = get_u32(nested(data, IFLA_BR_MAX_AGE)),
        .hello_time = get_u32(nested(data, IFLA_BR_HELLO_TIME)),
        .forward_delay = get_u32(nested(data, IFLA_BR_FORWARD_DELAY)),
        .ageing_time = get_u32(nested(data, IFLA_BR_AGEING_TIME)),
    };
    get_bytes(nested(data, IFLA_BR_BRIDGE_ID), bridge->id, BRIDGE_ID_SIZE);
    get_bytes(nested(data, IFLA_BR_ROOT_ID), bridge->root, BRIDGE_ID_SIZE);
}

static void add_port(struct bridge_reading *reading, const struct link_info *info,
                     struct nlmsghdr *message)
{
    const struct nlattr *data =
        nested(link_attribute(message, IFLA_LINKINFO), IFLA_INFO_SLAVE_DATA);
    struct bridge_port *port = APPEND(reading->ports, reading->port_count);
    uint16_t designated_port = htons(get_u16(nested(data, IFLA_BRPORT_DESIGNATED_PORT)));
    bool is_veth = kind_is(info->kind, "veth");

    *port = (struct bridge_port){
        .index = info->index,
        .master = info->master,
        .peer = is_veth && !link_attribute(message, IFLA_LINK_NETNSID)
                    ? get_index(link_attribute(message, IFLA_LINK))
                    : 0,
        .parent = info->parent,
        .tag = info->vlan_id,
        .is_guest = is_veth || kind_is(info->kind, "tap"),
        .state = get_u8(nested(data, IFLA_BRPORT_STATE)),
        .kernel_number = get_u16(nested(data, IFLA_BRPORT_NO)),
        .priority = get_u16(nested(data, IFLA_BRPORT_PRIORITY)),
        .cost = get_u32(nested(data, IFLA_BRPORT_COST)),
        .designated_cost = get_u16(nested(data, IFLA_BRPORT_DESIGNATED_COST)),
    };
    memcpy(port->designated_port, &designated_port, sizeof designated_port);
    get_bytes(nested(data, IFLA_BRPORT_ROOT_ID), port->designated_root, BRIDGE_ID_SIZE);
    get_bytes(nested(data, IFLA_BRPORT_BRIDGE_ID), port->designated_bridge, BRIDGE_ID_SIZE);
}

/* Hidden links are read too, since they decide where an address leads. */
static void take_link(struct nlmsghdr *message, void *context)
{
    struct bridge_reading *reading = context;
    const struct nlattr *link_info;
    struct link_report report;
    char masters_kind[16];

    reading->messages++;
    if (!parse_link(message, 0, &report))
        return;
    link_info = link_attribute(message, IFLA_LINKINFO);
    get_text(nested(link_info, IFLA_INFO_SLAVE_KIND), masters_kind, sizeof masters_kind);
    if (kind_is(report.info.kind, "bridge"))
        add_bridge(reading, &report.info, nested(link_info, IFLA_INFO_DATA));
    else if (strcmp(masters_kind, "bridge") == 0)
        add_port(reading, &report.info, message);
}

static void add_vlans(struct bridge_port *port, unsigned first, struct bridge_vlan_info last)
{
    if (!port->vlans)
        port->vlans = xcalloc(1, sizeof *port->vlans);
    for (unsigned vlan = first; vlan && vlan <= last.vid && vlan <= MAX_VLAN_ID; vlan++) {
        vlan_set_add(&port->vlans->member, vlan);
        if (last.flags & BRIDGE_VLAN_INFO_UNTAGGED)
            vlan_set_add(&port->vlans->untagged, vlan);
        if (last.flags & BRIDGE_VLAN_INFO_PVID)
            port->pvid = (uint16_t)vlan;
    }
}

/* A switch's driver may add a message of its own about a port, which has no IFLA_PROTINFO. */
static void take_vlans(struct nlmsghdr *message, void *reading)
{
    const struct ifinfomsg *header = nlmsg_data(message);
    struct bridge_port *port;
    struct nlattr *list;
    struct nlattr *item;
    unsigned first = 0;
    int rest;

    if (!nlmsg_valid_hdr(message, sizeof *header) || !link_attribute(message, IFLA_PROTINFO))
        return;
    port = bridge_reading_port(reading, header->ifi_index);
    list = link_attribute(message, IFLA_AF_SPEC);
    if (!port || !list)
        return;
    nla_for_each_nested(item, list, rest) {
        struct bridge_vlan_info vlan;

        if (nla_type(item) != IFLA_BRIDGE_VLAN_INFO)
            continue;
        get_bytes(item, &vlan, sizeof vlan);
        if (vlan.flags & BRIDGE_VLAN_INFO_RANGE_BEGIN)
            first = vlan.vid;
        else
            add_vlans(port, vlan.flags & BRIDGE_VLAN_INFO_RANGE_END ? first : vlan.vid, vlan);
    }
}

/*
 * An entry without a master is a link's own. A switch chip reports in that way what it has learnt.
 * A link's address filter has only permanent entries, and each of a vxlan's has a destination.
 */
static bool is_of_a_switch(const struct ndmsg *header, struct nlattr *const *attributes)
{
    return !(header->ndm_state & NUD_PERMANENT) && !attributes[NDA_DST] && !attributes[NDA_NH_ID];
}

static bool is_in_filtering_bridge(const struct bridge_reading *reading, int index)
{
    const struct bridge_port *port = bridge_reading_port(reading, index);
    const struct bridge *bridge = port ? bridge_reading_bridge(reading, port->master) : NULL;

    return bridge && bridge->vlan_filtering;
}

/* A port's own address comes once for each VLAN. */
void bridge_dump_take_entry(struct nlmsghdr *message, void *context)
{
    const struct ndmsg *header = nlmsg_data(message);
    struct bridge_reading *reading = context;
    struct fdb *fdb = &reading->fdb;
    struct nlattr *attributes[NDA_MAX + 1];
    struct fdb_entry entry = { 0 };

    reading->messages++;
    if (nlmsg_parse(message, sizeof *header, attributes, NDA_MAX, NULL) < 0 ||
        !(attributes[NDA_MASTER] || is_of_a_switch(header, attributes)))
        return;
    get_bytes(attributes[NDA_LLADDR], entry.address, MAC_SIZE);
    /* For a bridge that does not filter, a switch has a VLAN of its driver's choice. */
    if (attributes[NDA_MASTER] || is_in_filtering_bridge(reading, header->ndm_ifindex))
        entry.vlan = get_u16(attributes[NDA_VLAN]);
    entry.index = header->ndm_ifindex;
    entry.type = header->ndm_state & NUD_PERMANENT ? FDB_LOCAL
                 : header->ndm_state & NUD_NOARP   ? FDB_STATIC
                                                   : FDB_LEARNED;
    if ((entry.address[0] & 1) ||
        (entry.type == FDB_LOCAL && fdb->count && fdb->entries[fdb->count - 1].type == FDB_LOCAL &&
         memcmp(fdb->entries[fdb->count - 1].address, entry.address, MAC_SIZE) == 0))
        return;
    *APPEND(fdb->entries, fdb->count) = entry;
}

static int dump_links(struct nl_sock *socket, uint8_t family, uint32_t filter,
                      netlink_handler *handler, struct bridge_reading *reading)
{
    struct ifinfomsg header = { .ifi_family = family };
    struct nl_msg *request = netlink_request(RTM_GETLINK, NLM_F_DUMP, &header, sizeof header);

    nla_put_u32(request, IFLA_EXT_MASK, filter);
    return netlink_call(socket, request, handler, reading, NULL);
}

static bool filters_vlans(const struct bridge_reading *reading)
{
    for (size_t i = 0; i < reading->bridge_count; i++) {
        if (reading->bridges[i].vlan_filtering)
            return true;
    }
    return false;
}

static int read_all(struct nl_sock *socket, enum bridge_scope scope, struct bridge_reading *reading)
{
    struct ndmsg header = { .ndm_family = AF_BRIDGE };
    int result = -EINTR;

    for (int attempt = 0; result == -EINTR && attempt < ATTEMPTS; attempt++) {
        reading->bridge_count = reading->port_count = 0;
        result =
            dump_links(socket, AF_UNSPEC, RTEXT_FILTER_SKIP_STATS | RTEXT_FILTER_BRVLAN_COMPRESSED,
                       take_link, reading);
    }
    bridge_reading_sort(reading);
    if ((result == 0 || result == -EINTR) && filters_vlans(reading))
        result = dump_links(socket, AF_BRIDGE, RTEXT_FILTER_BRVLAN_COMPRESSED, take_vlans, reading);
    if ((result == 0 || result == -EINTR) && scope == BRIDGE_PORTS_AND_FDB)
        result =
            netlink_call(socket, netlink_request(RTM_GETNEIGH, NLM_F_DUMP, &header, sizeof header),
                         bridge_dump_take_entry, reading, NULL);
    return result == -EINTR ? 0 : result;
}

struct bridge_reading *bridge_dump(enum bridge_scope scope, const struct port_number *numbers,
                                   struct error *error)
{
    struct nl_sock *socket = netlink_open(NETLINK_ROUTE, error);
    struct bridge_reading *reading;
    int result;

    if (!socket)
        return NULL;
    reading = xcalloc(1, sizeof *reading);
    result = read_all(socket, scope, reading);
    nl_socket_free(socket);
    if (result < 0) {
        error_format_system(error, -result, "cannot read the kernel's bridges");
        bridge_reading_free(reading);
        return NULL;
    }
    for (; numbers->index; numbers++) {
        struct bridge_port *port = bridge_reading_port(reading, numbers->index);

        if (port)
            port->number = numbers->number;
    }
    one_bridge_merge(reading);
    return reading;
}

const struct bridge_reading *bridge_dump_into(struct store *store, enum bridge_scope scope,
                                              struct error *error)
{
    struct port_number *numbers = bridges_copy_numbers(store);
    struct bridge_reading *reading = bridge_dump(scope, numbers, error);

    free(numbers);
    bridges_take_reading(store, scope, reading);
    return reading;
}
