/* MAC addresses as people write them. */
#ifndef IFYANG_UTIL_MAC_H
#define IFYANG_UTIL_MAC_H

#include <stdbool.h>
#include <stdint.h>

/* 52:54:00:12:34:56, the same with hyphens or with nothing between, or 5254.0012.3456. */
bool mac_parse(const char *text, uint8_t address[6]);

#endif
