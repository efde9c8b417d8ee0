#include "mib/yang_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/alloc.h"

const char *yang_text_of_number(uint64_t number, char text[YANG_TEXT_SIZE])
{
    snprintf(text, YANG_TEXT_SIZE, "%" PRIu64, number);
    return text;
}

static const char *name_lacp_flags(uint64_t octet, char text[YANG_TEXT_SIZE])
{
    static const char *const flags[] = { "activity",        "short-timeout", "aggregation",
                                         "synchronization", "collecting",    "distributing",
                                         "defaulted",       "expired" };
    char *end = text;

    *end = '\0';
    for (size_t bit = 0; bit < COUNT_OF(flags); bit++) {
        if (octet >> bit & 1)
            end = stpcpy(stpcpy(end, end == text ? "" : " "), flags[bit]);
    }
    return text;
}

static const char *name_of(const struct link *link)
{
    return link ? link->info.name : NULL;
}

const char *yang_text_of_value(const struct rows *rows, enum syntax syntax, struct value value,
                               char text[YANG_TEXT_SIZE])
{
    if (!value.present)
        return NULL;
    switch (syntax) {
    case SYNTAX_ENUM:
    case SYNTAX_STRING:
        return value.text;
    case SYNTAX_ADDRESS:
        hwaddr_format((const uint8_t *)value.text, value.number, text);
        return text;
    case SYNTAX_INSTANT:
        clock_format(value.date, text);
        return text;
    case SYNTAX_FLAG:
        return value.number ? "true" : "false";
    case SYNTAX_LINK:
        return name_of(rows_find(rows, (int)value.number));
    case SYNTAX_LACP_STATE:
        return name_lacp_flags(value.number, text);
    default:
        return yang_text_of_number(
            syntax == SYNTAX_COUNTER32 ? (uint32_t)value.number : value.number, text);
    }
}
