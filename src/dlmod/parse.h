/* Reads a page without trusting it: snmpd must survive whatever answers on the socket. */
#ifndef IFYANG_DLMOD_PARSE_H
#define IFYANG_DLMOD_PARSE_H

#include "dlmod/cache.h"

/* Copies the data into the page and indexes its records. After a failure the page has none. */
bool page_parse(struct page *page, const char *data, size_t length);
void page_clear(struct page *page);

#endif
