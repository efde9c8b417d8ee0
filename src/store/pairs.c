#include "store/pairs.h"

#include <limits.h>

#include "util/alloc.h"

static int compare(const struct pair *a, const struct pair *b)
{
    return a->first != b->first ? COMPARE(a->first, b->first) : COMPARE(a->second, b->second);
}

RB_GENERATE_INTERNAL(pairs, pair, node, compare, __attribute__((unused)) static)

bool pairs_set(struct pairs *pairs, int first, int second, bool present)
{
    struct pair key = { .first = first, .second = second };
    struct pair *pair = RB_FIND(pairs, pairs, &key);

    if (present == (pair != NULL))
        return false;
    if (present) {
        pair = xcalloc(1, sizeof *pair);
        *pair = key;
        RB_INSERT(pairs, pairs, pair);
    } else {
        RB_REMOVE(pairs, pairs, pair);
        free(pair);
    }
    return true;
}

const struct pair *pairs_from(const struct pairs *pairs, int64_t first, int64_t second)
{
    struct pair key = { 0 };

    if (second > INT_MAX) {
        first++;
        second = 0;
    }
    if (first > INT_MAX)
        return NULL;
    key.first = (int)first;
    key.second = (int)second;
    return RB_NFIND(pairs, (struct pairs *)pairs, &key);
}

int pairs_partner(const struct pairs *pairs, int first, int after)
{
    const struct pair *pair = pairs_from(pairs, first, (int64_t)after + 1);

    return pair && pair->first == first ? pair->second : 0;
}

bool pairs_has(const struct pairs *pairs, int first, int second)
{
    return pairs_partner(pairs, first, second - 1) == second;
}

static void free_subtree(struct pair *pair)
{
    if (!pair)
        return;
    free_subtree(RB_LEFT(pair, node));
    free_subtree(RB_RIGHT(pair, node));
    free(pair);
}

void pairs_clear(struct pairs *pairs)
{
    free_subtree(RB_ROOT(pairs));
    RB_INIT(pairs);
}
