#include "kernel/media.h"

#include <errno.h>
#include <linux/ethtool_netlink.h>
#include <netlink/genl/genl.h>
#include <string.h>

#include "kernel/ethtool.h"
#include "util/alloc.h"

#define HALF_DUPLEX_MODES                                                                          \
    (SUPPORTED_10baseT_Half | SUPPORTED_100baseT_Half | SUPPORTED_1000baseT_Half)

struct media_watch {
    struct ev_loop *loop;
    struct store *store;
    struct nl_sock *socket;
    ev_io readable;
};

/* As in IEEE 802.3 table 28B-3, from the first words of the link modes that both ends advertise. */
enum pause_mode media_resolve_pause(uint32_t ours, uint32_t theirs)
{
    const uint32_t symmetric = 1U << ETHTOOL_LINK_MODE_Pause_BIT;
    const uint32_t asymmetric = 1U << ETHTOOL_LINK_MODE_Asym_Pause_BIT;

    if (!theirs)
        return PAUSE_UNKNOWN; /* many drivers do not tell */
    if (ours & theirs & symmetric)
        return PAUSE_BOTH;
    if (!(ours & theirs & asymmetric))
        return PAUSE_OFF;
    return ours & symmetric ? PAUSE_OBEYS : theirs & symmetric ? PAUSE_SENDS : PAUSE_OFF;
}

bool media_read(struct media_reader *reader, const char *name, struct media *media)
{
    union {
        struct ethtool_link_settings settings;
        uint32_t room[sizeof(struct ethtool_link_settings) / 4 + 3 * (size_t)INT8_MAX];
    } reply = { .settings.cmd = ETHTOOL_GLINKSETTINGS };
    struct ethtool_link_settings *settings = &reply.settings;

    *media = (struct media){ 0 };
    /* If the size of the mode masks is wrong, the kernel only tells the right one, negated. */
    for (int attempt = 0; attempt < 2; attempt++) {
        settings->link_mode_masks_nwords = reader->mask_words;
        if (!ethtool_call(reader->fd, name, &reply))
            return errno != ENODEV;
        if (settings->link_mode_masks_nwords >= 0)
            break;
        reader->mask_words = (int8_t)-settings->link_mode_masks_nwords;
    }

    /* Some old drivers say 65535, the 16-bit form of "unknown". */
    if (settings->speed != (uint32_t)SPEED_UNKNOWN && settings->speed != UINT16_MAX)
        media->speed = settings->speed * MEGABIT;
    if (settings->duplex != DUPLEX_UNKNOWN)
        media->full_duplex = settings->duplex == DUPLEX_FULL ? CHOICE_YES : CHOICE_NO;
    media->auto_negotiation = settings->autoneg == AUTONEG_ENABLE ? CHOICE_YES : CHOICE_NO;
    media->has_settings = true;

    /* The masks are the modes that the link supports, that it advertises, and that its partner
     * does. */
    media->can_do_half_duplex = settings->link_mode_masks[0] & HALF_DUPLEX_MODES;
    if (settings->autoneg == AUTONEG_ENABLE && reader->mask_words > 0)
        media->negotiated_pause =
            media_resolve_pause(settings->link_mode_masks[reader->mask_words],
                                settings->link_mode_masks[2 * (size_t)reader->mask_words]);
    return true;
}

static void take_notification(struct nlmsghdr *message, void *context)
{
    struct store *store = context;
    struct nlattr *header = NULL;
    struct nlattr *index = NULL;
    struct link *link = NULL;

    /* Every ethtool message has its header under the same number. */
    if (nlmsg_valid_hdr(message, GENL_HDRLEN))
        header = nlmsg_find_attr(message, GENL_HDRLEN, ETHTOOL_A_LINKMODES_HEADER);
    if (header)
        index = nla_find(nla_data(header), nla_len(header), ETHTOOL_A_HEADER_DEV_INDEX);
    if (index && nla_len(index) == sizeof(int32_t))
        link = rows_find(&store->rows, nla_get_s32(index));
    if (link)
        store_note_media(store, link);
}

/* What an overrun loses here is made up for by the age limit. */
static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct media_watch *watch = watcher->data;

    netlink_receive(watch->socket, take_notification, watch->store);
}

struct media_watch *media_watch_open(struct ev_loop *loop, struct store *store)
{
    int group;
    struct nl_sock *socket = ethtool_open(NULL, &group);
    struct media_watch *watch;

    if (!socket || !netlink_subscribe(socket, group, 1 << 18)) {
        nl_socket_free(socket);
        return NULL;
    }
    watch = xcalloc(1, sizeof *watch);
    *watch = (struct media_watch){ .loop = loop, .store = store, .socket = socket };
    ev_io_init(&watch->readable, on_readable, nl_socket_get_fd(socket), EV_READ);
    watch->readable.data = watch;
    ev_set_priority(&watch->readable, EV_MAXPRI);
    ev_io_start(loop, &watch->readable);
    return watch;
}

void media_watch_close(struct media_watch *watch)
{
    if (!watch)
        return;
    ev_io_stop(watch->loop, &watch->readable);
    nl_socket_free(watch->socket);
    free(watch);
}
