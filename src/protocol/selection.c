#include "protocol/selection.h"

#include <fnmatch.h>

#include "util/text.h"

const char *const link_attribute_keys[LINK_ATTRIBUTES] = { "name", "state", "kind", "master" };

static bool is_met(const struct criterion *criterion, const char *value)
{
    if (criterion->is_pattern)
        return value && fnmatch(criterion->text, value, 0) == 0;
    return text_equal(criterion->text, value) ||
           (criterion->attribute == BY_STATE && text_equal(criterion->text, "down") &&
            text_equal(value, "lower-layer-down"));
}

bool selection_admits(const struct selection *selection, const char *const values[LINK_ATTRIBUTES])
{
    unsigned asked = 0;
    unsigned met = 0;

    for (size_t i = 0; i < selection->count; i++) {
        const struct criterion *criterion = &selection->criteria[i];

        asked |= 1U << criterion->attribute;
        if (is_met(criterion, values[criterion->attribute]))
            met |= 1U << criterion->attribute;
    }
    return asked == met;
}
