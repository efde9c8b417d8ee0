/*
 * Link names. The kernel takes almost any bytes, but YANG, JSON and SNMP pollers need UTF-8, so a
 * byte that is not part of a printable character is spelled ":xHH". No kernel name holds a colon,
 * which makes this reversible and leaves every ordinary name as it is. Only src/kernel sees the
 * kernel's spelling.
 */
#ifndef IFYANG_UTIL_NAME_H
#define IFYANG_UTIL_NAME_H

#include <stdbool.h>

#define KERNEL_NAME_SIZE 16
#define NAME_SIZE (4 * (KERNEL_NAME_SIZE - 1) + 1)

/* Reads at most KERNEL_NAME_SIZE - 1 bytes. */
void name_from_kernel(const char *raw, char name[NAME_SIZE]);

/* False if no link can have this name. */
bool name_to_kernel(const char *name, char raw[KERNEL_NAME_SIZE]);

#endif
