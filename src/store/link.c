#include "store/link.h"

#include <stdlib.h>
#include <string.h>

#include "util/text.h"

enum oper_status link_derive_status(const struct link *link)
{
    const struct link_info *info = &link->info;

    if (!info->admin_up)
        return OPER_DOWN;
    if (!info->carrier)
        return link->lowers && !link->lowers_up ? OPER_LOWER_LAYER_DOWN : OPER_DOWN;
    if (info->testing)
        return OPER_TESTING;
    return info->dormant ? OPER_DORMANT : OPER_UP;
}

bool oper_is_down(enum oper_status oper)
{
    return oper == OPER_DOWN || oper == OPER_LOWER_LAYER_DOWN;
}

const char *oper_name(enum oper_status oper)
{
    static const char *const names[] = {
        [OPER_UP] = "up",
        [OPER_DOWN] = "down",
        [OPER_TESTING] = "testing",
        [OPER_DORMANT] = "dormant",
        [OPER_LOWER_LAYER_DOWN] = "lower-layer-down",
    };

    return names[oper];
}

unsigned link_recent_falls(const struct link *link)
{
    return clock_now() - link->last_change.when < 300 * SECOND ? link->falls : 0;
}

const char *link_description(const struct link *link)
{
    return link->config && link->config->description ? link->config->description : link->alias;
}

const char *link_saved_description(const struct link *link)
{
    return link->saved && link->saved->description ? link->saved->description : link->alias;
}

bool link_traps_enabled(const struct link *link)
{
    if (link->config && link->config->traps != CHOICE_UNSET)
        return link->config->traps == CHOICE_YES;
    if (link->traps_off)
        return false;
    return link->info.connector || !(link->lowers || link->info.parent || link->has_hidden_ports);
}

uint64_t link_bandwidth(const struct link *link)
{
    return link->config && link->config->bandwidth ? link->config->bandwidth
                                                   : link->default_bandwidth;
}

uint64_t link_speed(const struct link *link)
{
    return link_bandwidth(link) ? link_bandwidth(link) : link->media.speed;
}

bool link_set_alias(struct link *link, const char *raw)
{
    struct buf alias = { 0 };
    bool changed;

    if (raw[0])
        text_repair(&alias, raw);
    changed = !text_equal(link->alias, alias.data);
    free(link->alias);
    link->alias = alias.data;
    return changed;
}

void hwaddr_parse(const char *text, struct hwaddr *address)
{
    struct buf octets = { 0 };

    *address = (struct hwaddr){ 0 };
    for (size_t digits; (digits = text_unhex(text, &octets));)
        text += digits + (text[digits] == ':');
    if (octets.length <= sizeof address->octets)
        address->length = (uint8_t)octets.length;
    memcpy(address->octets, buf_text(&octets), address->length);
    buf_free(&octets);
}

void hwaddr_format(const uint8_t *octets, size_t length, char text[HWADDR_TEXT_SIZE])
{
    static const char digits[] = "0123456789abcdef";

    for (size_t i = 0; i < length; i++) {
        if (i)
            *text++ = ':';
        *text++ = digits[octets[i] >> 4];
        *text++ = digits[octets[i] & 15];
    }
    *text = '\0';
}
