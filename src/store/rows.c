#include "store/rows.h"

#include <limits.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

static int compare_indexes(const struct link *a, const struct link *b)
{
    return COMPARE(a->info.index, b->info.index);
}

/* Two rows can share a name for a moment while lost renames are caught up on. */
static int compare_names(const struct link *a, const struct link *b)
{
    int order = strcmp(a->info.name, b->info.name);

    return order ? order : compare_indexes(a, b);
}

RB_GENERATE_INTERNAL(rows_by_index, link, by_index, compare_indexes, __attribute__((unused)) static)
RB_GENERATE_INTERNAL(rows_by_name, link, by_name, compare_names, __attribute__((unused)) static)

void rows_add(struct rows *rows, struct link *link)
{
    RB_INSERT(rows_by_index, &rows->by_index, link);
    RB_INSERT(rows_by_name, &rows->by_name, link);
    rows->count++;
}

void rows_remove(struct rows *rows, struct link *link)
{
    RB_REMOVE(rows_by_index, &rows->by_index, link);
    RB_REMOVE(rows_by_name, &rows->by_name, link);
    rows->count--;
}

void rows_set_info(struct rows *rows, struct link *link, const struct link_info *info)
{
    bool renamed = strcmp(link->info.name, info->name) != 0;

    if (renamed)
        RB_REMOVE(rows_by_name, &rows->by_name, link);
    link->info = *info;
    if (renamed)
        RB_INSERT(rows_by_name, &rows->by_name, link);
}

struct link *rows_from(const struct rows *rows, int64_t least_index)
{
    struct link key;

    if (least_index > INT_MAX)
        return NULL;
    key.info.index = (int)least_index;
    return RB_NFIND(rows_by_index, (struct rows_by_index *)&rows->by_index, &key);
}

struct link *rows_find(const struct rows *rows, int index)
{
    struct link *link = rows_from(rows, index);

    return link && link->info.index == index ? link : NULL;
}

struct link *rows_named(const struct rows *rows, const char *name)
{
    struct link key;
    struct link *link;

    key.info.index = 0;
    text_copy(key.info.name, sizeof key.info.name, name);
    link = RB_NFIND(rows_by_name, (struct rows_by_name *)&rows->by_name, &key);
    return link && strcmp(link->info.name, name) == 0 ? link : NULL;
}

struct link *rows_next(const struct link *link)
{
    return RB_NEXT(rows_by_index, NULL, (struct link *)link);
}
