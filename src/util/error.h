/* Why a request failed, in the terms of NETCONF (RFC 6241 appendix A), whoever asked. */
#ifndef IFYANG_UTIL_ERROR_H
#define IFYANG_UTIL_ERROR_H

#include <stdbool.h>

#include "util/buf.h"

enum error_tag {
    ERROR_OPERATION_FAILED,
    ERROR_ACCESS_DENIED,
    ERROR_BAD_ATTRIBUTE,
    ERROR_BAD_ELEMENT,
    ERROR_DATA_EXISTS,
    ERROR_DATA_MISSING,
    ERROR_IN_USE,
    ERROR_INVALID_VALUE,
    ERROR_LOCK_DENIED,
    ERROR_MALFORMED_MESSAGE,
    ERROR_MISSING_ATTRIBUTE,
    ERROR_MISSING_ELEMENT,
    ERROR_NOT_SUPPORTED,
    ERROR_RESOURCE_DENIED,
    ERROR_ROLLBACK_FAILED,
    ERROR_TOO_BIG,
    ERROR_UNKNOWN_ATTRIBUTE,
    ERROR_UNKNOWN_ELEMENT,
    ERROR_UNKNOWN_NAMESPACE,
};

struct error {
    enum error_tag tag;
    int code;         /* the errno behind it, or 0 */
    unsigned line;    /* in the document that was read, or 0 */
    unsigned session; /* who holds the lock, or 0 */
    char entry[256];  /* the interface it is about, or "" */
    char leaf[192];   /* the path from its entry to the node, as in RFC 7951, or "" */
    char detail[128]; /* the attribute or namespace that was wrong, or "" */
    char message[768];
};

/*
 * All but error_set amend an error that is already set. Each returns false, so that a failing
 * function can end in `return error_set(...)`.
 */
#define error_set(...) (error_format(__VA_ARGS__), false)
#define error_system(...) (error_format_system(__VA_ARGS__), false)
#define error_about(...) (error_locate(__VA_ARGS__), false)
#define error_at_line(error, number) ((error)->line = (number), false)

/* error_set with invalid-value, and error_about, in one. */
#define error_invalid(error, entry, leaf, ...)                                                     \
    (error_format(error, ERROR_INVALID_VALUE, __VA_ARGS__), error_about(error, entry, leaf))

void error_format(struct error *error, enum error_tag tag, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Appends ": " and the text of `code`, and picks the tag that suits it. */
void error_format_system(struct error *error, int code, const char *format, ...) PRINTF_LIKE(3, 4);

/* Adds to the message as much as fits, and changes nothing else. */
void error_append(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Either may be NULL. */
void error_locate(struct error *error, const char *entry, const char *leaf);

const char *error_tag_name(enum error_tag tag);
enum error_tag error_tag_named(const char *name);

/* "FILE:LINE: TAG: PATH: MESSAGE", less the parts that are unknown. `file` may be NULL. */
void error_describe(const struct error *error, const char *file, struct buf *out);

#endif
