/*
 * How we know a link that we created. The mark is on the link itself, so it cannot outlive the link
 * or be left behind by a crash, as a list in a file could.
 *
 * The lasting mark is an alternative name made of our owner number, the index and the name: a link
 * that someone renames stops being ours. The kernel cannot give an alternative name at creation, so
 * the link is born in a group derived from the owner number, and leaves it once it has the name.
 */
#ifndef IFYANG_KERNEL_MARK_H
#define IFYANG_KERNEL_MARK_H

#include <inttypes.h>
#include <stdio.h>

#define MARK_PREFIX "ifyang-"
#define MARK_SIZE 64

static inline uint32_t mark_group(uint64_t owner)
{
    return 0x40000000 | (uint32_t)(owner & 0x3fffffff);
}

static inline void mark_name(uint64_t owner, int index, const char *raw_name, char mark[MARK_SIZE])
{
    snprintf(mark, MARK_SIZE, MARK_PREFIX "%016" PRIx64 "-%d-%s", owner, index, raw_name);
}

#endif
