/* Which links are served: the `include` and `exclude` settings. */
#ifndef IFYANG_STORE_FILTER_H
#define IFYANG_STORE_FILTER_H

#include <stdbool.h>
#include <stddef.h>

struct patterns {
    char **items;
    size_t count;
};

/* A zeroed one admits every name. */
struct filter {
    struct patterns include, exclude;
};

void patterns_add(struct patterns *patterns, const char *pattern);
void patterns_clear(struct patterns *patterns);

/* True if the name matches no `exclude` pattern, and some `include` pattern if there are any. */
bool filter_admits(const struct filter *filter, const char *name);

#endif
