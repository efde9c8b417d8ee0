#include "util/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include "util/text.h"

static enum log_level threshold = LEVEL_INFO;

void log_set_verbose(bool verbose)
{
    threshold = verbose ? LEVEL_DEBUG : LEVEL_INFO;
}

/* systemd names the stream, since a child may have been given another. */
static bool goes_to_journal(void)
{
    struct stat ours;
    char name[48];

    if (!getenv("JOURNAL_STREAM") || fstat(STDERR_FILENO, &ours) < 0)
        return false;
    snprintf(name, sizeof name, "%ju:%ju", (uintmax_t)ours.st_dev, (uintmax_t)ours.st_ino);
    return text_equal(getenv("JOURNAL_STREAM"), name);
}

void log_message(enum log_level level, const char *format, ...)
{
    static const char *const labels[] = { "error: ", "warning: ", "", "debug: " };
    static const int priorities[] = { LOG_ERR, LOG_WARNING, LOG_INFO, LOG_DEBUG };
    struct buf line = { 0 };
    char text[2048];
    va_list args;

    if (level > threshold)
        return;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);

    if (goes_to_journal())
        buf_printf(&line, "<%d>%s", priorities[level], labels[level]);
    else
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
