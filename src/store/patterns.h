/* The settings that pick links by a pattern: which are served, and what they get by default. */
#ifndef IFYANG_STORE_PATTERNS_H
#define IFYANG_STORE_PATTERNS_H

#include <regex.h>

#include "kinds/kind.h"
#include "util/error.h"

/* No link's name has a colon there, so these begin no glob. */
#define PATTERN_KIND "kind:"
#define PATTERN_REGEX "regex:"

/* With neither a kind nor an expression, the text is a glob. */
struct pattern {
    char *text;
    const struct kind *kind;
    regex_t *expression;
    uint64_t value; /* what the setting gives to a link that matches */
};

/* A zeroed one is empty. */
struct patterns {
    struct pattern *items;
    size_t count;
};

/* A zeroed one admits every name. */
struct filter {
    struct patterns include, exclude;
};

struct link_defaults {
    struct patterns bandwidth, if_type, traps_off;
};

bool patterns_add(struct patterns *patterns, const char *text, uint64_t value, struct error *error);
void patterns_clear(struct patterns *patterns);

/* The value of the last one that matches, or 0. The kind may be NULL. */
uint64_t patterns_find(const struct patterns *patterns, const char *name, const struct kind *kind);

/* True if the name matches no `exclude` pattern, and some `include` pattern if there are any. */
bool filter_admits(const struct filter *filter, const char *name);

#endif
