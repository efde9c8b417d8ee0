#include "util/alloc.h"

#include <stdio.h>
#include <string.h>

void *allocated(void *pointer)
{
    if (!pointer) {
        fputs("ifyang: out of memory\n", stderr);
        abort();
    }
    return pointer;
}

void *xcalloc(size_t count, size_t size)
{
    return allocated(calloc(count ? count : 1, size));
}

char *xstrdup(const char *text)
{
    return allocated(strdup(text));
}

void *grow_array(void *array, size_t count, size_t size)
{
    if ((count & (count - 1)) == 0)
        array = allocated(reallocarray(array, count ? 2 * count : 1, size));
    memset((char *)array + count * size, 0, size);
    return array;
}

void sort_array(void *array, size_t count, size_t size, compare_fn *compare)
{
    if (count > 1)
        qsort(array, count, size, compare);
}

void *search_array(const void *key, const void *array, size_t count, size_t size,
                   compare_fn *compare)
{
    return count ? (void *)bsearch(key, array, count, size, compare) : NULL;
}

size_t lower_bound(const void *key, const void *array, size_t count, size_t size,
                   compare_fn *compare)
{
    size_t low = 0;
    size_t high = count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (compare(key, (const char *)array + middle * size) > 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
