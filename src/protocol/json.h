/* Making and reading the JSON of replies. Its members are public: add, but never change. */
#ifndef IFYANG_PROTOCOL_JSON_H
#define IFYANG_PROTOCOL_JSON_H

#include <jansson.h>

#include "protocol/client.h"
#include "util/alloc.h"
#include "util/clock.h"
#include "util/text.h"

static inline int append_dump(const char *text, size_t length, void *out)
{
    buf_add(out, text, length);
    return 0;
}

/* Takes over `value`. */
static inline void print_json(json_t *value, size_t flags, struct buf *out)
{
    json_dump_callback(allocated(value), append_dump, out, flags);
    buf_puts(out, "\n");
    json_decref(value);
}

/* The body of the last reply, which the caller releases; or NULL. */
static inline json_t *client_json(const struct client *client)
{
    return json_loads(client_body(client).data, 0, NULL);
}

static inline json_t *number(uint64_t value)
{
    return json_integer(value > INT64_MAX ? INT64_MAX : (json_int_t)value);
}

static inline json_t *date(int64_t seconds)
{
    char text[DATE_SIZE];

    clock_format(seconds, text);
    return json_string(text);
}

/* From any bytes. */
static inline json_t *repaired(const char *bytes)
{
    struct buf text = { 0 };
    json_t *value;

    text_repair(&text, bytes);
    value = json_string(buf_text(&text));
    buf_free(&text);
    return value;
}

/* Leaves the member out if `value` is NULL. */
static inline void put(json_t *object, const char *key, json_t *value)
{
    if (value)
        json_object_set_new_nocheck(object, key, value);
}

#endif
