#include "kernel/speed.h"

#include <linux/ethtool.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

#include "kernel/ethtool.h"
#include "kernel/sysfs.h"
#include "util/text.h"

/* That of a veth, and of a tap since Linux 6.2. */
#define TAP_SPEED (10000 * MEGABIT)

/* The kernel's layers are no deeper. */
#define MAX_DEPTH 8

void speed_reader_open(struct speed_reader *reader, int fd)
{
    struct utsname system;
    bool old = uname(&system) == 0 && strverscmp(system.release, "6.2") < 0;

    *reader =
        (struct speed_reader){ .media.fd = fd, .placeholder = old ? 10 * MEGABIT : TAP_SPEED };
}

void speed_reader_forget(struct speed_reader *reader)
{
    reader->bridges_read = 0;
}

/* The search through one link's lower layers. */
struct search {
    struct speed_reader *reader;
    int depth;
    struct nominal_speed best;
};

static struct nominal_speed speed_of(struct speed_reader *reader, const char *name, int depth);

/* A NIC comes before any other link, and then the faster link first. */
static void weigh_lower(const char *name, void *context)
{
    struct search *search = context;
    struct nominal_speed speed = speed_of(search->reader, name, search->depth + 1);

    if (speed.from_nic == search->best.from_nic ? speed.ours > search->best.ours : speed.from_nic)
        search->best = speed;
}

static struct nominal_speed best_lower(struct speed_reader *reader, const char *name, int depth)
{
    struct search search = { .reader = reader, .depth = depth };

    if (depth < MAX_DEPTH)
        sysfs_visit_lowers(name, weigh_lower, &search);
    return search.best;
}

static struct nominal_speed best_port(struct speed_reader *reader, const char *bridge, int depth)
{
    struct nominal_speed speed;
    size_t slot;

    for (slot = 0; slot < reader->bridges_read && slot < SPEED_CACHED_BRIDGES; slot++) {
        if (strcmp(reader->bridges[slot].name, bridge) == 0)
            return reader->bridges[slot].speed;
    }
    speed = best_lower(reader, bridge, depth);
    slot = reader->bridges_read++ % SPEED_CACHED_BRIDGES;
    snprintf(reader->bridges[slot].name, IF_NAMESIZE, "%s", bridge);
    reader->bridges[slot].speed = speed;
    return speed;
}

/* The kernel gives a VLAN its parent's speed, and a bond a multiple of its members'. So do we. */
static uint64_t in_proportion(uint64_t kernels, struct nominal_speed lower)
{
    if (kernels == lower.kernels)
        return lower.ours;
    return lower.kernels
               ? kernels / MEGABIT * (lower.ours / MEGABIT) / (lower.kernels / MEGABIT) * MEGABIT
               : kernels;
}

/* With a carrier, a NIC that has no speed does not know it, as with virtio. So it has no say. */
static bool has_a_say(const char *nic, const struct media *media)
{
    return media->speed || !sysfs_has_line(nic, "carrier", "1");
}

/* It goes by sysfs and the driver's name, since a lower layer may be hidden from the store. */
static struct nominal_speed speed_of(struct speed_reader *reader, const char *name, int depth)
{
    struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
    struct nominal_speed lower;
    struct media media;
    bool is_bridge;

    media_read(&reader->media, name, &media);
    ethtool_call(reader->media.fd, name, &info);
    info.driver[sizeof info.driver - 1] = '\0';
    if (text_equal(info.driver, "tun") && media.speed == reader->placeholder)
        return (struct nominal_speed){ TAP_SPEED, media.speed, false };
    if (text_equal(info.driver, "tun") || text_equal(info.driver, "veth"))
        return (struct nominal_speed){ media.speed, media.speed, false };
    if (sysfs_has(name, "device"))
        return (struct nominal_speed){ media.speed, media.speed, has_a_say(name, &media) };
    is_bridge = text_equal(info.driver, "bridge");
    lower = (is_bridge ? best_port : best_lower)(reader, name, depth);
    return (struct nominal_speed){ is_bridge ? lower.ours : in_proportion(media.speed, lower),
                                   media.speed, lower.from_nic };
}

bool speed_read(struct speed_reader *reader, struct sample *sample)
{
    const struct kind *kind = sample->kind;
    struct media *media = &sample->media;
    char name[KERNEL_NAME_SIZE];

    if (!name_to_kernel(sample->name, name) || !media_read(&reader->media, name, media))
        return false;
    media->ethtool_speed = media->speed;
    if (kind_is(kind, "tap") && media->speed == reader->placeholder)
        media->speed = TAP_SPEED;
    else if (kind_is(kind, "tun") && media->speed == reader->placeholder)
        *media = (struct media){ 0 };
    else if ((kind->flags & KIND_SPEED_FROM_LOWERS) && sysfs_shows(name, sample->index))
        media->speed = speed_of(reader, name, 0).ours;
    return true;
}
