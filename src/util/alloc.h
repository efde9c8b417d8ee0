/* Allocation that cannot fail: running out of memory ends the process. */
#ifndef IFYANG_UTIL_ALLOC_H
#define IFYANG_UTIL_ALLOC_H

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Appends one zeroed element to a heap array and yields a pointer to it. */
#define APPEND(array, count)                                                                       \
    ((array) = grow_array((array), (count), sizeof *(array)), &(array)[(count)++])

/* Returns `pointer`, the result of some library's allocator, unless it is NULL. */
void *allocated(void *pointer) __attribute__((returns_nonnull));

void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));

/* For APPEND. The capacity is implied: the least power of two that holds `count`. */
void *grow_array(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

/* qsort and bsearch, but an empty array may be NULL. */
typedef int compare_fn(const void *a, const void *b);
void sort_array(void *array, size_t count, size_t size, compare_fn *compare);
void *search_array(const void *key, const void *array, size_t count, size_t size,
                   compare_fn *compare);

/* The position of the first element that is not less than `key`. */
size_t lower_bound(const void *key, const void *array, size_t count, size_t size,
                   compare_fn *compare);

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

#endif
