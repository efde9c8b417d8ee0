#include "util/decode.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "util/alloc.h"
#include "util/text.h"

#define ENCODING_SIZE 41

/* A mark that is the prefix of another comes after it. */
static const struct {
    const char *bytes;
    size_t length;
    const char *encoding;
} marks[] = {
    { "\xef\xbb\xbf", 3, "UTF-8" },    { "\xff\xfe\0\0", 4, "UTF-32LE" },
    { "\0\0\xfe\xff", 4, "UTF-32BE" }, { "\xff\xfe", 2, "UTF-16LE" },
    { "\xfe\xff", 2, "UTF-16BE" },
};

unsigned decode_line_at(const char *text, size_t offset)
{
    unsigned line = 1;

    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n';
    return line;
}

static const char *declared_encoding(const char *data, size_t length, char name[ENCODING_SIZE])
{
    char head[256] = "";
    char *declaration;
    char *attribute;

    memcpy(head, data, length < sizeof head ? length : sizeof head - 1);
    declaration = text_trim(head);
    if (strncmp(declaration, "<?xml", 5) != 0)
        return "UTF-8";
    declaration[strcspn(declaration, ">")] = '\0';
    attribute = strstr(declaration, "encoding");
    if (!attribute || sscanf(attribute, "encoding = %*1[\"']%40[A-Za-z0-9._-]", name) != 1)
        return "UTF-8";
    /* We just read the declaration as single bytes, so a claim of UTF-16 is left over. */
    return strncasecmp(name, "UTF", 3) == 0 ? "UTF-8" : name;
}

static const char *find_encoding(const char **data, size_t *length, char name[ENCODING_SIZE])
{
    const char *bytes = *data;

    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (*length >= marks[i].length && memcmp(bytes, marks[i].bytes, marks[i].length) == 0) {
            *data += marks[i].length;
            *length -= marks[i].length;
            return marks[i].encoding;
        }
    }
    /* Every format that we read starts with an ASCII character. */
    if (*length >= 2 && !bytes[0] != !bytes[1])
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    return declared_encoding(bytes, *length, name);
}

static bool convert(const char *encoding, const char *data, size_t length, struct buf *out,
                    struct error *error)
{
    enum { STEP = 65536 };
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *input = (char *)data;
    bool ok = true;

    if ((intptr_t)converter == -1) {
        error_format(error, ERROR_MALFORMED_MESSAGE,
                     "the encoding \"%s\" is unknown; save the file as UTF-8", encoding);
        return error_at_line(error, 1);
    }
    while (ok && length) {
        char *output = buf_reserve(out, STEP);
        size_t room = STEP;

        ok = iconv(converter, &input, &length, &output, &room) != (size_t)-1 || errno == E2BIG;
        buf_commit(out, STEP - room);
    }
    iconv_close(converter);
    if (ok)
        return true;
    error_format(error, ERROR_MALFORMED_MESSAGE, "the text is not valid %s", encoding);
    return error_at_line(error, decode_line_at(out->data, out->length));
}

static void unify_line_ends(struct buf *text)
{
    size_t length = 0;

    for (size_t i = 0; i < text->length; i++) {
        if (text->data[i] != '\r')
            text->data[length++] = text->data[i];
        else if (text->data[i + 1] != '\n')
            text->data[length++] = '\n';
    }
    buf_truncate(text, length);
}

bool decode_text(const char *data, size_t length, struct buf *out, struct error *error)
{
    char name[ENCODING_SIZE];
    const char *encoding = find_encoding(&data, &length, name);
    const char *nul;

    buf_reserve(out, length);
    if (strcmp(encoding, "UTF-8") == 0)
        buf_add(out, data, length);
    else if (!convert(encoding, data, length, out, error))
        return false;
    unify_line_ends(out);

    nul = memchr(out->data, '\0', out->length);
    if (!nul)
        return true;
    error_format(error, ERROR_MALFORMED_MESSAGE, "a NUL byte: this is not a text file");
    return error_at_line(error, decode_line_at(out->data, (size_t)(nul - out->data)));
}

bool decode_check(const char *text, size_t length, struct error *error)
{
    size_t span = text_legal_span(text, length);
    uint32_t character;

    if (span == length)
        return true;
    if (text_decode(text + span, length - span, &character))
        error_format(error, ERROR_MALFORMED_MESSAGE, "the character U+%04X is not allowed",
                     character);
    else
        error_format(error, ERROR_MALFORMED_MESSAGE,
                     "the byte 0x%02x is not UTF-8, and no other encoding is declared; "
                     "save the file as UTF-8",
                     character);
    return error_at_line(error, decode_line_at(text, span));
}
