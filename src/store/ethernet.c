#include "store/ethernet.h"

#include <string.h>

#include "util/alloc.h"

enum { ETHERNET_CSMACD = 6, L2_VLAN = 135, LAG = 161 };

static const struct ethernet no_errors = { .known = KERNEL_ETHERNET_COUNTERS };

const struct ethernet *link_ethernet(const struct link *link)
{
    return link->ethernet || (link->info.kind->flags & KIND_HAS_DRIVER) ? link->ethernet
                                                                        : &no_errors;
}

static bool has_fallen(const struct ethernet *old, const struct ethernet *new)
{
    for (enum ethernet_counter counter = 0; counter < ETHERNET_COUNTERS; counter++) {
        bool is_lost = old->known & ~new->known & 1U << counter;

        if ((is_lost ? 0 : new->count[counter]) < old->count[counter])
            return true;
    }
    return false;
}

bool link_set_ethernet(struct link *link, const struct ethernet *ethernet)
{
    bool is_blank = memcmp(ethernet->count, no_errors.count, sizeof no_errors.count) == 0;
    bool fell = link->ethernet && has_fallen(link->ethernet, ethernet);

    if (is_blank && link_ethernet(link) == &no_errors)
        return false;
    if (is_blank && fell && oper_is_down(link->oper))
        return false; /* some drivers read zero while the link is down, and go on afterwards */
    if (!link->ethernet)
        link->ethernet = xcalloc(1, sizeof *link->ethernet);
    *link->ethernet = *ethernet;
    return fell;
}

bool link_is_ethernet_like(const struct link *link)
{
    int type = link->info.kind->type->number;

    return link->info.ethernet_framed && link->media.has_settings &&
           (link->media.full_duplex != CHOICE_UNSET || type == ETHERNET_CSMACD || type == L2_VLAN ||
            type == LAG);
}

enum pause_mode link_pause_in_use(const struct link *link)
{
    const struct ethernet *ethernet = link->ethernet;

    if (!ethernet || ethernet->pause == PAUSE_UNKNOWN)
        return PAUSE_UNKNOWN;
    if (!link->info.carrier || link->media.full_duplex == CHOICE_NO)
        return PAUSE_OFF;
    return ethernet->pause_is_negotiated && link->media.negotiated_pause != PAUSE_UNKNOWN
               ? link->media.negotiated_pause
               : ethernet->pause;
}
