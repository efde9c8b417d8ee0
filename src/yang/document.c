#include "yang/document.h"

#include <string.h>

#include "util/decode.h"
#include "yang/reader.h"

static bool read_text(struct reader *reader, const struct buf *text)
{
    size_t start = strspn(text->data, " \t\n");
    const char *body = text->data + start;

    reader->line = decode_line_at(text->data, start);
    if (*body == '<' || *body == '{')
        return (*body == '<' ? read_xml : read_json)(reader, body, text->length - start) &&
               (!reader->awaits_data ||
                reader_refuse(reader, ERROR_MISSING_ELEMENT, "the document holds no data"));
    if (!*body)
        return reader_refuse(reader, ERROR_MALFORMED_MESSAGE,
                             "the document is empty; an empty configuration is written {}");
    return reader_refuse(reader, ERROR_MALFORMED_MESSAGE,
                         "expected XML, which starts with \"<\", or JSON, which starts with \"{\"");
}

bool document_read(const char *data, size_t length, unsigned within, struct edit *edit,
                   struct error *error)
{
    struct reader reader = { .edit = edit, .error = error, .within = within };
    struct buf text = { 0 };
    bool ok = decode_text(data, length, &text, error) &&
              decode_check(text.data, text.length, error) && read_text(&reader, &text);

    reader_clear(&reader);
    buf_free(&text);
    return ok;
}
