#include "util/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "util/text.h"

static enum log_level threshold = LEVEL_INFO;

void log_set_verbose(bool verbose)
{
    threshold = verbose ? LEVEL_DEBUG : LEVEL_INFO;
}

bool log_is_verbose(void)
{
    return threshold == LEVEL_DEBUG;
}

void log_message(enum log_level level, const char *format, ...)
{
    static const char *const labels[] = { "error: ", "warning: ", "", "debug: " };
    struct buf line = { 0 };
    char text[2048];
    va_list args;

    if (level > threshold)
        return;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);

    buf_printf(&line, "%s: %s", program_invocation_short_name, labels[level]);
    text_escape(&line, text);
    buf_puts(&line, "\n");
    fputs(line.data, stderr);
    buf_free(&line);
}

void log_failure(enum log_level level, const struct error *error, const char *file)
{
    struct buf text = { 0 };

    error_describe(error, file, &text);
    log_message(level, "%s", text.data);
    buf_free(&text);
}
