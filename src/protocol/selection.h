/* The words that choose links for `show`, `top` and `monitor`, once the daemon has said what each
 * stands for. */
#ifndef IFYANG_PROTOCOL_SELECTION_H
#define IFYANG_PROTOCOL_SELECTION_H

#include <stdbool.h>
#include <stddef.h>

/* A link must meet one criterion of each attribute that has any. */
enum link_attribute { BY_NAME, BY_STATE, BY_KIND, BY_MASTER, LINK_ATTRIBUTES };

/* Their keys in requests and replies. */
extern const char *const link_attribute_keys[LINK_ATTRIBUTES];

struct criterion {
    enum link_attribute attribute;
    const char *text;
    bool is_pattern;
};

struct selection {
    struct criterion *criteria;
    size_t count;
};

/* A value is NULL if the link has none. The state "down" includes "lower-layer-down". */
bool selection_admits(const struct selection *selection, const char *const values[LINK_ATTRIBUTES]);

#endif
