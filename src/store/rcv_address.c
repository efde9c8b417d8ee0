#include "store/rcv_address.h"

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
    const struct rcv_address_row *a = left;
    const struct rcv_address_row *b = right;

    if (a->index != b->index)
        return COMPARE(a->index, b->index);
    return compare_addresses(&a->address, &b->address);
}

void rcv_address_clear(struct rcv_address_table *table)
{
    free(table->rows);
    *table = (struct rcv_address_table){ 0 };
}

void rcv_address_add(struct rcv_address_table *table, int index, const struct hwaddr *address)
{
    if (address->length)
        *APPEND(table->rows, table->count) = (struct rcv_address_row){ index, *address, false };
}

const struct rcv_address_table *rcv_address_current(struct store *store)
{
    struct rcv_address_table *table = &store->rcv_addresses;

    if (table->built != NEVER && clock_now() - table->built < SECOND)
        return table;
    rcv_address_clear(table);
    ROWS_FOREACH(link, &store->rows) {
        const struct link_info *info = &link->info;

        if (!info->address.length)
            continue;
        rcv_address_add(table, info->index, &info->address);
        table->rows[table->count - 1].permanent =
            compare_addresses(&info->address, &info->permanent_address) == 0;
        rcv_address_add(table, info->index, &info->broadcast);
    }
    if (store->source.list_multicast)
        store->source.list_multicast(store->source.context, table);
    sort_array(table->rows, table->count, sizeof *table->rows, compare_rows);
    table->built = clock_now();
    return table;
}
