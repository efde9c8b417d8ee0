#include "util/buf.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "util/alloc.h"

void buf_free(struct buf *buf)
{
    free(buf->data);
    *buf = (struct buf){ 0 };
}

const char *buf_text(const struct buf *buf)
{
    return buf->data ? buf->data : "";
}

char *buf_reserve(struct buf *buf, size_t length)
{
    size_t needed = buf->length + length + 1;

    if (!buf->data || needed > buf->capacity) {
        buf->capacity = needed + needed / 2 + 32;
        buf->data = allocated(realloc(buf->data, buf->capacity));
        buf->data[buf->length] = '\0';
    }
    return buf->data + buf->length;
}

void buf_commit(struct buf *buf, size_t length)
{
    assert(buf->length + length < buf->capacity);
    buf->length += length;
    buf->data[buf->length] = '\0';
}

void buf_add(struct buf *buf, const void *data, size_t length)
{
    char *end = buf_reserve(buf, length);

    if (length)
        memcpy(end, data, length);
    buf_commit(buf, length);
}

void buf_puts(struct buf *buf, const char *text)
{
    buf_add(buf, text, strlen(text));
}

void buf_printf(struct buf *buf, const char *format, ...)
{
    va_list args;
    char *text;

    va_start(args, format);
    if (vasprintf(&text, format, args) < 0)
        text = NULL;
    va_end(args);
    buf_puts(buf, allocated(text));
    free(text);
}

void buf_consume(struct buf *buf, size_t length)
{
    assert(length <= buf->length);
    if (length) {
        buf->length -= length;
        memmove(buf->data, buf->data + length, buf->length + 1);
    }
}

void buf_truncate(struct buf *buf, size_t length)
{
    if (length < buf->length) {
        buf->length = length;
        buf->data[length] = '\0';
    }
}
