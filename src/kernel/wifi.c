#include "kernel/wifi.h"

#include <linux/nl80211.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/family.h>
#include <netlink/genl/genl.h>

#include "kernel/netlink.h"

/* Asking for the family by name would load cfg80211 on every wired host, so look through a list. */
static int find_family(struct nl_sock *socket)
{
    struct nl_cache *families = NULL;
    struct genl_family *family = NULL;
    int id = 0;

    if (genl_ctrl_alloc_cache(socket, &families) < 0)
        return 0;
    family = genl_ctrl_search_by_name(families, NL80211_GENL_NAME);
    if (family) {
        id = (int)genl_family_get_id(family);
        genl_family_put(family);
    }
    nl_cache_free(families);
    return id;
}

static bool is_wifi(int index)
{
    struct genlmsghdr header = { .cmd = NL80211_CMD_GET_INTERFACE };
    struct nl_sock *socket = netlink_open(NETLINK_GENERIC, NULL);
    int family = socket ? find_family(socket) : 0;
    bool known = false;

    if (family) {
        struct nl_msg *request = netlink_request(family, 0, &header, sizeof header);

        nla_put_u32(request, NL80211_ATTR_IFINDEX, (uint32_t)index);
        known = netlink_call(socket, request, NULL, NULL, NULL) == 0;
    }
    nl_socket_free(socket);
    return known;
}

void wifi_recognise(const struct store *store, struct link_info *info)
{
    const struct link *link;

    if (!kind_is(info->kind, "ethernet") || !filter_admits(store->filter, info->name))
        return;
    link = rows_find(&store->rows, info->index);
    if (link ? kind_is(link->info.kind, "wifi") : is_wifi(info->index))
        info->kind = kind_named("wifi");
}
