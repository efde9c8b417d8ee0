/* A set of numbers such as hashes, of which 0 is never one. It is cheapest to fill it first, and
 * then to ask. */
#ifndef IFYANG_UTIL_KEYS_H
#define IFYANG_UTIL_KEYS_H

#include <stdbool.h>
#include <stdint.h>

#include "util/alloc.h"

/* A zeroed one is empty. */
struct keys {
    uint64_t *items;
    size_t count, sorted;
};

static inline int keys_compare(const void *a, const void *b)
{
    return COMPARE(*(const uint64_t *)a, *(const uint64_t *)b);
}

static inline void keys_add(struct keys *keys, uint64_t key)
{
    *APPEND(keys->items, keys->count) = key;
}

static inline bool keys_have(struct keys *keys, uint64_t key)
{
    if (keys->sorted != keys->count)
        sort_array(keys->items, keys->count, sizeof key, keys_compare);
    keys->sorted = keys->count;
    return key && search_array(&key, keys->items, keys->count, sizeof key, keys_compare);
}

static inline void keys_clear(struct keys *keys)
{
    free(keys->items);
    *keys = (struct keys){ 0 };
}

#endif
