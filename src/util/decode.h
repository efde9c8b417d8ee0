/* Turns a text file, as some editor saved it, into UTF-8 with LF line ends. */
#ifndef IFYANG_UTIL_DECODE_H
#define IFYANG_UTIL_DECODE_H

#include "util/error.h"

/*
 * Appends the text to `out`. The encoding comes from a byte-order mark, the NULs of UTF-16 or an
 * XML declaration, and is never guessed: anything else is passed on as it is, for the caller to
 * check with decode_check. Lines keep their numbers.
 */
bool decode_text(const char *data, size_t length, struct buf *out, struct error *error);

/* Refuses text that is not UTF-8 or holds a control character, naming the line. */
bool decode_check(const char *text, size_t length, struct error *error);

/* The number of the line that holds text[offset]. */
unsigned decode_line_at(const char *text, size_t offset);

#endif
