/* The one logger: a line on stderr for each message, with control characters escaped. */
#ifndef IFYANG_UTIL_LOG_H
#define IFYANG_UTIL_LOG_H

#include <stdbool.h>

#include "util/error.h"

enum log_level { LEVEL_ERROR, LEVEL_WARNING, LEVEL_INFO, LEVEL_DEBUG };

#define log_error(...) log_message(LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_message(LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_message(LEVEL_INFO, __VA_ARGS__)
#define log_debug(...) log_message(LEVEL_DEBUG, __VA_ARGS__)

void log_set_verbose(bool verbose);
void log_message(enum log_level level, const char *format, ...) PRINTF_LIKE(2, 3);

/* Logs error_describe(error, file). */
void log_failure(enum log_level level, const struct error *error, const char *file);

#endif
