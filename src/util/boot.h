/* Tells this boot and network namespace from any other, in which the links are different ones. */
#ifndef IFYANG_UTIL_BOOT_H
#define IFYANG_UTIL_BOOT_H

#include <stddef.h>
#include <stdint.h>

/* "" if it cannot be read. */
void boot_read_id(char *id, size_t size);

uint64_t boot_namespace(void);

#endif
