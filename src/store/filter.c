#include "store/filter.h"

#include <fnmatch.h>

#include "util/alloc.h"

void patterns_add(struct patterns *patterns, const char *pattern)
{
    *APPEND(patterns->items, patterns->count) = xstrdup(pattern);
}

void patterns_clear(struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->count; i++)
        free(patterns->items[i]);
    free(patterns->items);
    *patterns = (struct patterns){ 0 };
}

static bool any_matches(const struct patterns *patterns, const char *name)
{
    for (size_t i = 0; i < patterns->count; i++) {
        if (fnmatch(patterns->items[i], name, 0) == 0)
            return true;
    }
    return false;
}

bool filter_admits(const struct filter *filter, const char *name)
{
    return (!filter->include.count || any_matches(&filter->include, name)) &&
           !any_matches(&filter->exclude, name);
}
