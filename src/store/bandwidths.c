#include "store/bandwidths.h"

#include <fnmatch.h>

#include "util/alloc.h"

void bandwidths_add(struct bandwidths *bandwidths, const char *pattern, uint64_t bits)
{
    *APPEND(bandwidths->rules, bandwidths->count) =
        (struct bandwidth_rule){ xstrdup(pattern), bits };
}

void bandwidths_clear(struct bandwidths *bandwidths)
{
    for (size_t i = 0; i < bandwidths->count; i++)
        free(bandwidths->rules[i].pattern);
    free(bandwidths->rules);
    *bandwidths = (struct bandwidths){ 0 };
}

uint64_t bandwidths_find(const struct bandwidths *bandwidths, const char *name)
{
    for (size_t i = bandwidths ? bandwidths->count : 0; i-- > 0;) {
        if (fnmatch(bandwidths->rules[i].pattern, name, 0) == 0)
            return bandwidths->rules[i].bits;
    }
    return 0;
}
