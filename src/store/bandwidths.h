/* The speeds that the `bandwidth` settings give to links by their names. */
#ifndef IFYANG_STORE_BANDWIDTHS_H
#define IFYANG_STORE_BANDWIDTHS_H

#include <stddef.h>
#include <stdint.h>

/* A zeroed one is empty. */
struct bandwidths {
    struct bandwidth_rule {
        char *pattern;
        uint64_t bits;
    } * rules;
    size_t count;
};

void bandwidths_add(struct bandwidths *bandwidths, const char *pattern, uint64_t bits);
void bandwidths_clear(struct bandwidths *bandwidths);

/* Of the last rule that matches, as with snmpd's `interface` lines; or 0. `bandwidths` may be NULL.
 */
uint64_t bandwidths_find(const struct bandwidths *bandwidths, const char *name);

#endif
