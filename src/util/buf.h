/* A growing byte buffer. A zeroed one is empty; the bytes are always followed by a NUL. */
#ifndef IFYANG_UTIL_BUF_H
#define IFYANG_UTIL_BUF_H

#include <stddef.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

struct buf {
    char *data;
    size_t length;
    size_t capacity;
};

void buf_free(struct buf *buf);

/* The contents as a string, "" when nothing was ever added. */
const char *buf_text(const struct buf *buf);

/* Makes room for `length` bytes and returns where they go; buf_commit then keeps some of them. */
char *buf_reserve(struct buf *buf, size_t length);
void buf_commit(struct buf *buf, size_t length);

void buf_add(struct buf *buf, const void *data, size_t length);
void buf_puts(struct buf *buf, const char *text);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF_LIKE(2, 3);

/* Drops the first `length` bytes. */
void buf_consume(struct buf *buf, size_t length);

/* Drops everything after the first `length` bytes. */
void buf_truncate(struct buf *buf, size_t length);

#endif
