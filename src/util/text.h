/* UTF-8 text: what YANG allows in a string, and how to show the rest safely. */
#ifndef IFYANG_UTIL_TEXT_H
#define IFYANG_UTIL_TEXT_H

#include <stdbool.h>
#include <stdint.h>

#include "util/buf.h"

/* Decodes the character at `text` and returns its length, or 0 if it is not well-formed. */
size_t text_decode(const char *text, size_t length, uint32_t *character);

/* The length of the longest prefix that is a legal YANG string (RFC 7950 section 9.4). */
size_t text_legal_span(const char *text, size_t length);
bool text_is_legal(const char *text, size_t length);

/* The length of the longest prefix of well-formed `text` that fits in `limit` octets. */
size_t text_prefix(const char *text, size_t limit);

/* Copies as many whole characters as fit, and a NUL. */
void text_copy(char *target, size_t size, const char *text);

/* Appends `text` with U+FFFD in place of each byte that a YANG string cannot hold. */
void text_repair(struct buf *out, const char *text);

/* Whether a terminal would act on the character and not print it. */
bool text_is_control(uint32_t character);

/* Appends `text` for a terminal or log, with controls and stray bytes as \xHH or \uHHHH. */
void text_escape(struct buf *out, const char *text);

/* Appends a JSON or XML document, with the controls that its printer left raw as references. */
void text_escape_document(struct buf *out, const char *document, bool xml);

/* Appends `text` as an XPath expression. */
void text_quote_xpath(struct buf *out, const char *text);

/* Appends the path of an interface's entry, as in RFC 7951. */
void text_entry_path(struct buf *out, const char *name);

/* Removes ASCII white space from both ends, in place. */
char *text_trim(char *text);

/* strcmp equality, where NULL equals only NULL. */
bool text_equal(const char *a, const char *b);

/* For sorting and searching items that each start with a pointer to their name. */
int text_compare_pointers(const void *a, const void *b);

/* The position of `text` among `words`, or -1. */
int text_index(const char *text, const char *const *words, size_t count);

/* Reads a whole string of decimal digits whose value is at most `max`. */
bool text_to_number(const char *text, uint64_t max, uint64_t *number);

/* Appends the octets that pairs of hex digits spell, and returns how many digits it took. */
size_t text_unhex(const char *text, struct buf *out);

/* "iana-if-type:bridge" becomes "bridge". */
const char *identity_name(const char *identity);

#endif
