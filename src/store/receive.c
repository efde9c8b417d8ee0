#include "store/receive.h"

#include <string.h>

#include "store/store.h"
#include "util/alloc.h"

static int compare_addresses(const struct hwaddr *a, const struct hwaddr *b)
{
    if (a->length != b->length)
        return COMPARE(a->length, b->length);
    return memcmp(a->octets, b->octets, a->length);
}

static int compare_rows(const void *left, const void *right)
{
    const struct receive_row *a = left;
    const struct receive_row *b = right;

    if (a->index != b->index)
        return COMPARE(a->index, b->index);
    return compare_addresses(&a->address, &b->address);
}

void receive_clear(struct receive_table *table)
{
    free(table->rows);
    *table = (struct receive_table){ 0 };
}

void receive_add(struct receive_table *table, int index, const struct hwaddr *address)
{
    if (address->length)
        *APPEND(table->rows, table->count) = (struct receive_row){ index, *address, false };
}

const struct receive_table *receive_current(struct store *store)
{
    struct receive_table *table = &store->receive;

    if (table->built != NEVER && clock_now() - table->built < SECOND)
        return table;
    receive_clear(table);
    ROWS_FOREACH(link, &store->rows) {
        const struct link_info *info = &link->info;

        if (!info->address.length)
            continue;
        receive_add(table, info->index, &info->address);
        table->rows[table->count - 1].permanent =
            compare_addresses(&info->address, &info->permanent_address) == 0;
        receive_add(table, info->index, &info->broadcast);
    }
    if (store->source.list_multicast)
        store->source.list_multicast(store->source.context, table);
    sort_array(table->rows, table->count, sizeof *table->rows, compare_rows);
    table->built = clock_now();
    return table;
}
