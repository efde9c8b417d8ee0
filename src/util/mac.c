#include "util/mac.h"

#include <string.h>

#include "util/text.h"

bool mac_parse(const char *text, uint8_t address[6])
{
    const char *separator = text + strcspn(text, ":-.");
    size_t group = *separator == '.' ? 4 : *separator ? 2 : 12;
    struct buf octets = { 0 };
    bool ok;

    while ((ok = text_unhex(text, &octets) == group) && *separator && text[group] == *separator)
        text += group + 1;
    ok = ok && !text[group] && octets.length == 6;
    if (ok)
        memcpy(address, octets.data, 6);
    buf_free(&octets);
    return ok;
}
