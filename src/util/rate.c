#include "util/rate.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

bool rate_parse_with_unit(const char *text, uint64_t *bits)
{
    static const char prefixes[] = "KMGT";
    static const char *const units[] = { "", "b", "bps", "b/s", "bit", "bit/s", "bits" };
    char *end;
    double number = strtod(text, &end);
    const char *unit = end + strspn(end, " ");
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;

    for (const char *at = prefixes; prefix && at <= prefix; at++)
        number *= 1000;
    if (!*unit || end == text || end != text + strspn(text, "0123456789.") || number > 1e18 ||
        text_index(prefix ? unit + 1 : unit, units, COUNT_OF(units)) < 0)
        return false;
    *bits = (uint64_t)(number + 0.5);
    return true;
}
