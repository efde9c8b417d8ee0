#include "util/guess.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Whether this many letters put in, left out, replaced or swapped turn one into the other. */
static bool is_within(const char *a, const char *b, size_t edits)
{
    while (*a && same(*a, *b)) {
        a++;
        b++;
    }
    if (!*a || !*b)
        return strnlen(*a ? a : b, edits + 1) <= edits;
    return edits && (is_within(a + 1, b, edits - 1) || is_within(a, b + 1, edits - 1) ||
                     is_within(a + 1, b + 1, edits - 1) ||
                     (same(a[0], b[1]) && same(a[1], b[0]) && is_within(a + 2, b + 2, edits - 1)));
}

void guess_consider(struct guess *guess, const char *word)
{
    size_t length = strlen(guess->typed);
    size_t most = length > 5 ? 2 : 1;
    size_t distance = 0;

    while (distance <= most && !is_within(guess->typed, word, distance))
        distance++;
    /* An abbreviation counts as one slip more than is allowed. */
    if (distance > most && (length < 2 || strncasecmp(guess->typed, word, length) != 0))
        return;
    if (!guess->best || distance < guess->distance)
        *guess = (struct guess){ guess->typed, word, distance };
}

bool guess_offer(const struct guess *guess, struct error *error)
{
    size_t length = strlen(error->message);

    if (guess->best)
        snprintf(error->message + length, sizeof error->message - length, "; did you mean \"%s\"?",
                 guess->best);
    return false;
}
