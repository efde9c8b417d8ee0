#include "protocol/wire.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/text.h"

#define LENGTH_SIZE sizeof(uint32_t)

static size_t read_length(const char *at)
{
    uint32_t length;

    memcpy(&length, at, sizeof length);
    return ntohl(length);
}

static void add_length(struct buf *out, size_t length)
{
    buf_add(out, &(uint32_t){ htonl((uint32_t)length) }, LENGTH_SIZE);
}

size_t wire_begin(struct buf *out)
{
    add_length(out, 0);
    return out->length;
}

void wire_end(struct buf *out, size_t begun)
{
    uint32_t length = htonl((uint32_t)(out->length - begun));

    memcpy(out->data + begun - LENGTH_SIZE, &length, LENGTH_SIZE);
}

void wire_put(struct buf *out, const char *key, const void *data, size_t length)
{
    buf_add(out, key, strlen(key) + 1);
    add_length(out, length);
    buf_add(out, data, length);
    buf_add(out, "", 1);
}

void wire_put_text(struct buf *out, const char *key, const char *text)
{
    if (text)
        wire_put(out, key, text, strlen(text));
}

void wire_put_number(struct buf *out, const char *key, uint64_t number)
{
    char digits[24];

    snprintf(digits, sizeof digits, "%" PRIu64, number);
    wire_put_text(out, key, digits);
}

void wire_put_flag(struct buf *out, const char *key, bool set)
{
    wire_put_text(out, key, set ? "" : NULL);
}

void wire_put_error(struct buf *out, const struct error *error)
{
    wire_put_text(out, "error", error_tag_name(error->tag));
    wire_put_text(out, "message", error->message);
    wire_put_text(out, "entry", error->entry);
    wire_put_text(out, "leaf", error->leaf);
    wire_put_text(out, "detail", error->detail);
    wire_put_number(out, "line", error->line);
    wire_put_number(out, "session", error->session);
}

static const char *after(const struct message *message, const struct field *field)
{
    return field->key ? field->data + field->length + 1 : message->fields;
}

bool wire_next(const struct message *message, struct field *field)
{
    const char *at = after(message, field);
    size_t rest = message->length - (size_t)(at - message->fields);
    size_t head = strnlen(at, rest) + 1 + LENGTH_SIZE;
    size_t length;

    if (head >= rest)
        return false;
    length = read_length(at + head - LENGTH_SIZE);
    if (length >= rest - head || at[head + length] != '\0')
        return false;
    *field = (struct field){ at, at + head, length };
    return true;
}

enum wire_status wire_frame(const char *data, size_t length, size_t limit, struct message *message)
{
    if (length < LENGTH_SIZE)
        return WIRE_INCOMPLETE;
    message->fields = data + LENGTH_SIZE;
    message->length = read_length(data);
    message->size = LENGTH_SIZE + message->length;
    if (message->length > limit)
        return WIRE_TOO_BIG;
    return message->length > length - LENGTH_SIZE ? WIRE_INCOMPLETE : WIRE_OK;
}

enum wire_status wire_parse(const char *data, size_t length, size_t limit, struct message *message)
{
    enum wire_status status = wire_frame(data, length, limit, message);
    struct field field = { 0 };

    if (status != WIRE_OK)
        return status;
    while (wire_next(message, &field))
        continue;
    return after(message, &field) == data + message->size ? WIRE_OK : WIRE_MALFORMED;
}

struct field wire_get(const struct message *message, const char *key)
{
    struct field field = { 0 };

    while (wire_next(message, &field)) {
        if (strcmp(field.key, key) == 0)
            return field;
    }
    return (struct field){ 0 };
}

const char *wire_text(const struct message *message, const char *key)
{
    struct field field = wire_get(message, key);

    return field.data && strlen(field.data) == field.length ? field.data : NULL;
}

uint32_t wire_number(const struct message *message, const char *key)
{
    const char *text = wire_text(message, key);
    uint64_t number;

    return text && text_to_number(text, UINT32_MAX, &number) ? (uint32_t)number : 0;
}

bool wire_flag(const struct message *message, const char *key)
{
    return wire_get(message, key).data;
}

bool wire_get_error(const struct message *message, struct error *error)
{
    const char *tag = wire_text(message, "error");
    const char *text = tag ? wire_text(message, "message") : NULL;
    const char *detail = tag ? wire_text(message, "detail") : NULL;

    if (!tag)
        return false;
    error_format(error, error_tag_named(tag), "%s", text ? text : "");
    error_locate(error, wire_text(message, "entry"), wire_text(message, "leaf"));
    text_copy(error->detail, sizeof error->detail, detail ? detail : "");
    error->line = wire_number(message, "line");
    error->session = wire_number(message, "session");
    return true;
}
