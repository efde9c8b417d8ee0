/* Saves and restores the VLANs and static forwarding entries of a bridge or its port. */
#include <netinet/in.h> /* before the kernel's headers, which then leave out what it has */

#include <linux/if_bridge.h>
#include <linux/neighbour.h>
#include <linux/rtnetlink.h>

#include "kernel/saved.h"
#include "util/alloc.h"
#include "util/attribute.h"

#define VLANS 4096

/* In a map of VLANs, beside the kernel's flags. */
#define PRESENT 0x8000

struct saving {
    const struct link_info *link;
    struct buf *saved;
};

/* The kernel adds the entry for a link's own address by itself. */
static void save_if_static(struct nlmsghdr *message, void *context)
{
    const struct saving *saving = context;
    const struct hwaddr *own = &saving->link->address;
    const struct ndmsg *header = nlmsg_data(message);
    const struct nlattr *address;

    if (!nlmsg_valid_hdr(message, sizeof *header) || header->ndm_ifindex != saving->link->index ||
        !(header->ndm_state & (NUD_PERMANENT | NUD_NOARP)) || (header->ndm_flags & NTF_EXT_LEARNED))
        return;
    address = nlmsg_find_attr(message, sizeof *header, NDA_LLADDR);
    if (address && nla_memcmp(address, own->octets, own->length) != 0 &&
        nlmsg_find_attr(message, sizeof *header, NDA_MASTER))
        save_message(message, saving->saved);
}

/* libnl-route 3.7 cannot ask for the VLANs of one link. */
static void save_vlans(struct kernel *kernel, int index, struct buf *saved)
{
    struct br_vlan_msg header = { .family = AF_BRIDGE, .ifindex = (uint32_t)index };

    netlink_call(kernel->requests, netlink_request(RTM_GETVLAN, NLM_F_DUMP, &header, sizeof header),
                 save_message, saved, NULL);
}

void bridging_save(struct kernel *kernel, const struct link_info *link, struct buf *saved)
{
    struct ndmsg header = { .ndm_family = AF_BRIDGE, .ndm_ifindex = link->index };
    struct saving saving = { link, saved };

    save_vlans(kernel, link->index, saved);
    netlink_call(kernel->requests,
                 netlink_request(RTM_GETNEIGH, NLM_F_DUMP, &header, sizeof header), save_if_static,
                 &saving, NULL);
}

static void map_entry(const struct nlattr *entry, uint16_t map[VLANS])
{
    uint16_t last = get_u16(nested(entry, BRIDGE_VLANDB_ENTRY_RANGE));
    struct bridge_vlan_info info;

    get_bytes(nested(entry, BRIDGE_VLANDB_ENTRY_INFO), &info, sizeof info);
    for (unsigned id = info.vid; id < VLANS && (id == info.vid || id <= last); id++)
        map[id] = PRESENT | (info.flags & (BRIDGE_VLAN_INFO_PVID | BRIDGE_VLAN_INFO_UNTAGGED));
}

/* The caller frees it. */
static uint16_t *map_vlans(const struct buf *saved)
{
    uint16_t *map = xcalloc(VLANS, sizeof *map);
    int rest;

    MESSAGE_FOREACH(message, saved, rest) {
        struct nlattr *entry;
        int left;

        if (message->nlmsg_type != RTM_NEWVLAN)
            continue;
        nlmsg_for_each_attr(entry, message, sizeof(struct br_vlan_msg), left) {
            if (nla_type(entry) == BRIDGE_VLANDB_ENTRY)
                map_entry(entry, map);
        }
    }
    return map;
}

static void set_vlan(struct kernel *kernel, const struct link_info *link, uint16_t id,
                     uint16_t flags, struct notes *notes)
{
    struct br_vlan_msg header = { .family = AF_BRIDGE, .ifindex = (uint32_t)link->index };
    struct bridge_vlan_info info = { .flags = flags & (uint16_t)~PRESENT, .vid = id };
    struct nl_msg *request =
        netlink_request(flags ? RTM_NEWVLAN : RTM_DELVLAN, 0, &header, sizeof header);
    struct nlattr *entry = nest_start(request, BRIDGE_VLANDB_ENTRY);
    struct error error;

    nla_put(request, BRIDGE_VLANDB_ENTRY_INFO, sizeof info, &info);
    nla_nest_end(request, entry);
    if (!link_send(kernel, request, "change the VLANs of", link->name, &error))
        notes_add(notes, NOTE_LOSS, "the bridge VLAN %u is not as it was: %s", id, error.message);
}

static void restore_vlans(struct kernel *kernel, const struct link_info *link,
                          const struct buf *saved, struct notes *notes)
{
    uint16_t *wanted = map_vlans(saved);
    struct buf listing = { 0 };
    uint16_t *found;

    save_vlans(kernel, link->index, &listing);
    found = map_vlans(&listing);
    for (uint16_t id = 1; id < VLANS; id++) {
        if (wanted[id] != found[id])
            set_vlan(kernel, link, id, wanted[id], notes);
    }
    buf_free(&listing);
    free(found);
    free(wanted);
}

static void restore_entry(struct kernel *kernel, const struct link_info *link,
                          struct nlmsghdr *message, struct notes *notes)
{
    struct ndmsg header = *(const struct ndmsg *)nlmsg_data(message);
    uint16_t vlan = get_u16(nlmsg_find_attr(message, sizeof header, NDA_VLAN));
    char text[HWADDR_TEXT_SIZE];
    uint8_t address[MAC_SIZE];
    struct nl_msg *request;
    struct error error;

    get_bytes(nlmsg_find_attr(message, sizeof header, NDA_LLADDR), address, sizeof address);
    header.ndm_ifindex = link->index;
    header.ndm_flags =
        (header.ndm_flags & NTF_STICKY) | (kind_is(link->kind, "bridge") ? NTF_SELF : NTF_MASTER);
    request = netlink_request(RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_REPLACE, &header, sizeof header);
    nla_put(request, NDA_LLADDR, sizeof address, address);
    if (vlan)
        nla_put_u16(request, NDA_VLAN, vlan);
    if (link_send(kernel, request, "add it to", link->name, &error))
        return;
    hwaddr_format(address, sizeof address, text);
    notes_add(notes, NOTE_LOSS, "the forwarding entry for %s is lost: %s", text, error.message);
}

void bridging_restore(struct kernel *kernel, const struct link_info *link, const struct buf *saved,
                      struct notes *notes)
{
    int rest;

    restore_vlans(kernel, link, saved, notes);
    MESSAGE_FOREACH(message, saved, rest) {
        if (message->nlmsg_type == RTM_NEWNEIGH && nlmsg_valid_hdr(message, sizeof(struct ndmsg)))
            restore_entry(kernel, link, message, notes);
    }
}
