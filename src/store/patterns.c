#include "store/patterns.h"

#include <fnmatch.h>
#include <string.h>

#include "util/alloc.h"

static const char *after(const char *prefix, const char *text)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static regex_t *compile(const char *text, struct error *error)
{
    regex_t *expression = xcalloc(1, sizeof *expression);
    int code = regcomp(expression, text, REG_EXTENDED | REG_NOSUB);
    char cause[128];

    if (!code)
        return expression;
    regerror(code, expression, cause, sizeof cause);
    error_format(error, ERROR_INVALID_VALUE, "that is no regular expression: %s", cause);
    free(expression);
    return NULL;
}

bool patterns_add(struct patterns *patterns, const char *text, uint64_t value, struct error *error)
{
    const char *kind = after(PATTERN_KIND, text);
    const char *expression = after(PATTERN_REGEX, text);
    struct pattern pattern = { .value = value };

    if (kind && !(pattern.kind = kind_named(kind)))
        return error_set(error, ERROR_INVALID_VALUE,
                         "there is no kind \"%.100s\"; `ifyangctl show` has each link's", kind);
    if (expression && !(pattern.expression = compile(expression, error)))
        return false;
    pattern.text = xstrdup(text);
    *APPEND(patterns->items, patterns->count) = pattern;
    return true;
}

void patterns_clear(struct patterns *patterns)
{
    for (size_t i = 0; i < patterns->count; i++) {
        struct pattern *pattern = &patterns->items[i];

        if (pattern->expression)
            regfree(pattern->expression);
        free(pattern->expression);
        free(pattern->text);
    }
    free(patterns->items);
    *patterns = (struct patterns){ 0 };
}

static bool matches(const struct pattern *pattern, const char *name, const struct kind *kind)
{
    if (pattern->kind)
        return pattern->kind == kind;
    if (pattern->expression)
        return regexec(pattern->expression, name, 0, NULL, 0) == 0;
    return fnmatch(pattern->text, name, 0) == 0;
}

uint64_t patterns_find(const struct patterns *patterns, const char *name, const struct kind *kind)
{
    for (size_t i = patterns->count; i-- > 0;) {
        if (matches(&patterns->items[i], name, kind))
            return patterns->items[i].value;
    }
    return 0;
}

bool filter_admits(const struct filter *filter, const char *name)
{
    return (!filter->include.count || patterns_find(&filter->include, name, NULL)) &&
           !patterns_find(&filter->exclude, name, NULL);
}
