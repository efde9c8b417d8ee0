/* Rates as people write them. */
#ifndef IFYANG_UTIL_RATE_H
#define IFYANG_UTIL_RATE_H

#include <stdbool.h>
#include <stdint.h>

/* Reads bits a second with a unit, such as 100M, 10Gbps or 2.5 Gb/s. */
bool rate_parse_with_unit(const char *text, uint64_t *bits);

#endif
