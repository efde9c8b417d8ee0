#include "util/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

size_t text_decode(const char *text, size_t length, uint32_t *character)
{
    static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
    uint32_t value = length ? (unsigned char)text[0] : 0xff;
    size_t size = value < 0xe0 ? 2 : value < 0xf0 ? 3 : 4;

    *character = value;
    if (value < 0x80)
        return 1;
    if (value < 0xc2 || value > 0xf4 || size > length)
        return 0;
    value &= 0x7fU >> size;
    for (size_t i = 1; i < size; i++) {
        if (!is_continuation(text[i]))
            return 0;
        value = value << 6 | ((unsigned char)text[i] & 0x3f);
    }
    if (value < least[size] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff))
        return 0;
    *character = value;
    return size;
}

static bool is_legal(uint32_t character)
{
    if (character < 0x20)
        return character == '\t' || character == '\n' || character == '\r';
    return (character < 0xfdd0 || character > 0xfdef) && (character & 0xfffe) != 0xfffe;
}

size_t text_legal_span(const char *text, size_t length)
{
    size_t span = 0;
    uint32_t character;

    for (;;) {
        size_t size = text_decode(text + span, length - span, &character);

        if (!size || !is_legal(character))
            return span;
        span += size;
    }
}

bool text_is_legal(const char *text, size_t length)
{
    return text_legal_span(text, length) == length;
}

size_t text_prefix(const char *text, size_t limit)
{
    size_t length = strnlen(text, limit);

    while (length && is_continuation(text[length]))
        length--;
    return length;
}

void text_copy(char *target, size_t size, const char *text)
{
    size_t length = text_prefix(text, size - 1);

    memmove(target, text, length);
    target[length] = '\0';
}

void text_repair(struct buf *out, const char *text)
{
    const char *end = text + strlen(text);

    for (;;) {
        size_t span = text_legal_span(text, (size_t)(end - text));

        buf_add(out, text, span);
        if (text + span == end)
            return;
        buf_puts(out, "\xef\xbf\xbd");
        text += span + 1;
    }
}

bool text_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7f && character <= 0x9f) ||
           (character >= 0x2028 && character <= 0x202e) || /* line breaks, direction overrides */
           (character >= 0x2066 && character <= 0x2069);   /* direction isolates */
}

void text_escape(struct buf *out, const char *text)
{
    const char *end = text + strlen(text);

    while (text < end) {
        uint32_t character;
        size_t size = text_decode(text, (size_t)(end - text), &character);

        if (size && !text_is_control(character))
            buf_add(out, text, size);
        else
            buf_printf(out, size > 1 ? "\\u%04x" : "\\x%02x", character);
        text += size ? size : 1;
    }
}

void text_escape_document(struct buf *out, const char *document, bool xml)
{
    const char *end = document + strlen(document);
    const char *copied = document;

    for (const char *at = document; at < end; at++) {
        uint32_t character;
        size_t size;

        if ((unsigned char)*at < 0x7f && *at != '\r')
            continue;
        size = text_decode(at, (size_t)(end - at), &character);
        if (!size || !text_is_control(character))
            continue;
        buf_add(out, copied, (size_t)(at - copied));
        buf_printf(out, xml ? "&#x%x;" : "\\u%04x", character);
        copied = at + size;
    }
    buf_add(out, copied, (size_t)(end - copied));
}

/* XPath has no escapes: a string that holds both quotes can only be spelled with concat(). */
void text_quote_xpath(struct buf *out, const char *text)
{
    if (!strchr(text, '\'')) {
        buf_printf(out, "'%s'", text);
    } else if (!strchr(text, '"')) {
        buf_printf(out, "\"%s\"", text);
    } else {
        buf_puts(out, "concat('");
        for (; *text; text++) {
            if (*text == '\'')
                buf_puts(out, "',\"'\",'");
            else
                buf_add(out, text, 1);
        }
        buf_puts(out, "')");
    }
}

void text_entry_path(struct buf *out, const char *name)
{
    buf_puts(out, "/ietf-interfaces:interfaces/interface[name=");
    text_quote_xpath(out, name);
    buf_puts(out, "]");
}

char *text_trim(char *text)
{
    static const char blanks[] = " \t\r\n";
    size_t length;

    text += strspn(text, blanks);
    length = strlen(text);
    while (length && strchr(blanks, text[length - 1]))
        text[--length] = '\0';
    return text;
}

bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

int text_compare_pointers(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

int text_index(const char *text, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (words[i] && text_equal(text, words[i]))
            return (int)i;
    }
    return -1;
}

bool text_to_number(const char *text, uint64_t max, uint64_t *number)
{
    char *end;

    if (*text < '0' || *text > '9')
        return false;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return !errno && !*end && *number <= max;
}

size_t text_unhex(const char *text, struct buf *out)
{
    const char *at = text;

    for (; isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1]); at += 2)
        buf_add(out, &(uint8_t){ (uint8_t)strtoul((char[]){ at[0], at[1], '\0' }, NULL, 16) }, 1);
    return (size_t)(at - text);
}

const char *identity_name(const char *identity)
{
    const char *colon = strchr(identity, ':');

    return colon ? colon + 1 : identity;
}
