/* The interface rows, ordered by index and by name. Every operation is O(log n). */
#ifndef IFYANG_STORE_ROWS_H
#define IFYANG_STORE_ROWS_H

#include "store/link.h"

/* A zeroed one is empty. */
struct rows {
    RB_HEAD(rows_by_index, link) by_index;
    RB_HEAD(rows_by_name, link) by_name;
    size_t count;
};

void rows_add(struct rows *rows, struct link *link);
void rows_remove(struct rows *rows, struct link *link);

/* Replaces link->info, and files the link under its new name if it has one. */
void rows_set_info(struct rows *rows, struct link *link, const struct link_info *info);

/* Each returns NULL if there is no such row. */
struct link *rows_find(const struct rows *rows, int index);
struct link *rows_named(const struct rows *rows, const char *name);
struct link *rows_from(const struct rows *rows, int64_t least_index);
struct link *rows_next(const struct link *link);

#define ROWS_FOREACH(row, rows)                                                                    \
    for (struct link * (row) = rows_from(rows, 0); (row); (row) = rows_next(row))

#endif
