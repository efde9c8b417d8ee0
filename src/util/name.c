#include "util/name.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

void name_from_kernel(const char *raw, char name[NAME_SIZE])
{
    const char *end = raw + strnlen(raw, KERNEL_NAME_SIZE - 1);

    while (raw < end) {
        uint32_t character;
        size_t size = text_decode(raw, (size_t)(end - raw), &character);

        if (size && text_is_legal(raw, size) && !text_is_control(character)) {
            name = mempcpy(name, raw, size);
            raw += size;
        } else {
            name += snprintf(name, sizeof ":xHH", ":x%02x", (unsigned char)*raw++);
        }
    }
    *name = '\0';
}

static bool is_escape(const char *text)
{
    return text[0] == ':' && text[1] == 'x' && isxdigit((unsigned char)text[2]) &&
           isxdigit((unsigned char)text[3]);
}

bool name_to_kernel(const char *name, char raw[KERNEL_NAME_SIZE])
{
    char canonical[NAME_SIZE];
    const char *at = name;
    size_t length = 0;

    for (; *at && length < KERNEL_NAME_SIZE - 1; length++) {
        if (is_escape(at)) {
            raw[length] = (char)strtoul((char[]){ at[2], at[3], '\0' }, NULL, 16);
            at += 4;
        } else {
            raw[length] = *at++;
        }
    }
    raw[length] = '\0';

    /* The kernel's isspace() is Latin-1, so it refuses 0xa0 even inside a UTF-8 character. */
    if (!raw[0] || strpbrk(raw, "/: \t\n\v\f\r\xa0") || !strcmp(raw, ".") || !strcmp(raw, ".."))
        return false;
    name_from_kernel(raw, canonical);
    return strcmp(name, canonical) == 0;
}
