/* The limits that users are promised; docs/yang.md states them. */
#ifndef IFYANG_UTIL_LIMITS_H
#define IFYANG_UTIL_LIMITS_H

#include <stddef.h>

#define MEBIBYTE ((size_t)1 << 20)

#define LIMIT_REQUEST_MIB 64
#define LIMIT_REQUEST (LIMIT_REQUEST_MIB * MEBIBYTE)
#define LIMIT_SHORT_REQUEST_KIB 16
#define LIMIT_SHORT_REQUEST (LIMIT_SHORT_REQUEST_KIB * (size_t)1024)
#define LIMIT_DEPTH 32
#define LIMIT_ENTRIES 100000
#define LIMIT_DESCRIPTION 4096
#define LIMIT_NAME 255
#define LIMIT_QUERY_SECONDS 60

/* The memory that a read may take: a fixed part, and parts that grow with what there is to read. */
#define LIMIT_QUERY_MIB 256
#define LIMIT_QUERY_KIB_PER_LINK 16
#define LIMIT_QUERY_KIB_PER_ENTRY 4
#define LIMIT_QUERY_TRUSTED_FACTOR 16

#endif
