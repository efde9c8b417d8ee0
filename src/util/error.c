#include "util/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

static const char *const tag_names[] = {
    [ERROR_OPERATION_FAILED] = "operation-failed",
    [ERROR_ACCESS_DENIED] = "access-denied",
    [ERROR_BAD_ATTRIBUTE] = "bad-attribute",
    [ERROR_BAD_ELEMENT] = "bad-element",
    [ERROR_DATA_EXISTS] = "data-exists",
    [ERROR_DATA_MISSING] = "data-missing",
    [ERROR_IN_USE] = "in-use",
    [ERROR_INVALID_VALUE] = "invalid-value",
    [ERROR_LOCK_DENIED] = "lock-denied",
    [ERROR_MALFORMED_MESSAGE] = "malformed-message",
    [ERROR_MISSING_ATTRIBUTE] = "missing-attribute",
    [ERROR_MISSING_ELEMENT] = "missing-element",
    [ERROR_NOT_SUPPORTED] = "operation-not-supported",
    [ERROR_RESOURCE_DENIED] = "resource-denied",
    [ERROR_ROLLBACK_FAILED] = "rollback-failed",
    [ERROR_TOO_BIG] = "too-big",
    [ERROR_UNKNOWN_ATTRIBUTE] = "unknown-attribute",
    [ERROR_UNKNOWN_ELEMENT] = "unknown-element",
    [ERROR_UNKNOWN_NAMESPACE] = "unknown-namespace",
};

void error_format(struct error *error, enum error_tag tag, const char *format, ...)
{
    struct error fresh = { .tag = tag }; /* the arguments may point into *error */
    va_list args;

    va_start(args, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, args);
    va_end(args);
    *error = fresh;
}

static enum error_tag tag_of_errno(int code)
{
    if (code == EPERM || code == EACCES)
        return ERROR_ACCESS_DENIED;
    if (code == ENOSPC || code == EDQUOT || code == ENOMEM)
        return ERROR_RESOURCE_DENIED;
    return ERROR_OPERATION_FAILED;
}

void error_format_system(struct error *error, int code, const char *format, ...)
{
    char action[sizeof error->message];
    va_list args;

    va_start(args, format);
    vsnprintf(action, sizeof action, format, args);
    va_end(args);
    error_format(error, tag_of_errno(code), "%s: %s", action, strerror(code));
    error->code = code;
}

void error_append(struct error *error, const char *format, ...)
{
    size_t length = strlen(error->message);
    char text[2 * sizeof error->message];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    text_copy(error->message + length, sizeof error->message - length, text);
}

void error_locate(struct error *error, const char *entry, const char *leaf)
{
    text_copy(error->entry, sizeof error->entry, entry ? entry : "");
    text_copy(error->leaf, sizeof error->leaf, leaf ? leaf : "");
}

const char *error_tag_name(enum error_tag tag)
{
    return tag_names[tag];
}

enum error_tag error_tag_named(const char *name)
{
    int tag = text_index(name, tag_names, COUNT_OF(tag_names));

    return tag < 0 ? ERROR_OPERATION_FAILED : (enum error_tag)tag;
}

void error_describe(const struct error *error, const char *file, struct buf *out)
{
    if (file && error->line)
        buf_printf(out, "%s:%u: ", file, error->line);
    buf_printf(out, "%s: ", error_tag_name(error->tag));
    if (error->entry[0]) {
        text_entry_path(out, error->entry);
        buf_printf(out, "%s%s: ", error->leaf[0] ? "/" : "", error->leaf);
    }
    buf_puts(out, error->message);
}
