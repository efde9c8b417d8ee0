/* What a subtree or XPath filter selects, and what must be fetched for it. */
#ifndef IFYANG_NETCONF_FILTER_H
#define IFYANG_NETCONF_FILTER_H

#include "netconf/element.h"
#include "yang/tree.h"

/* A zeroed one selects everything. */
struct filter {
    const struct element *subtree; /* the element around it */
    char *xpath;                   /* with module names as prefixes */

    bool limited; /* it can select from no interface but these */
    char **names;
    size_t name_count;
};

void filter_clear(struct filter *filter);

/* Each takes NULL for no filter. The first reads a <filter>, with its type and select. */
bool filter_read(struct filter *filter, const struct schema *schema, const struct element *element,
                 struct error *error);
bool filter_read_subtree(struct filter *filter, const struct element *element, struct error *error);
bool filter_read_xpath(struct filter *filter, const struct schema *schema,
                       const struct element *element, const char *xpath, struct error *error);

/* Whether it names a top-level node, and whether it could select from one. */
bool filter_names(const struct filter *filter, const char *top);
bool filter_may_select(const struct filter *filter, const char *top);

/* The selected nodes of `forest`, which may be NULL; or NULL after an error. */
struct ly_set *filter_select(const struct filter *filter, const struct schema *schema,
                             struct lyd_node *forest, struct error *error);

/* Fails if the filter's XPath crashes libyang on this forest, or takes too long. */
bool filter_try_xpath(const struct filter *filter, const struct schema *schema,
                      const struct lyd_node *forest, struct error *error);

#endif
