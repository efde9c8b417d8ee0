/* The subtrees that we serve: how each is indexed, and where its values come from. */
#include "snmp/mib.h"
#include "store/sample.h"
#include "util/alloc.h"

#define MIB_2 1, 3, 6, 1, 2, 1

enum { ROW_STATUS_ACTIVE = 1 };
enum { RCV_ADDRESS_STATUS = 2, RCV_ADDRESS_TYPE = 3 };
enum { STORAGE_VOLATILE = 2, STORAGE_NON_VOLATILE = 3 };

static void encode(const struct mib *mib, enum syntax syntax, uint64_t number,
                   netsnmp_variable_list *variable)
{
    mib_encode(mib, syntax, (struct value){ .present = true, .number = number }, variable);
}

/*
 * The least value that sub-identifier `at` can have in an index of `arity` numbers that is not less
 * than `from`. An index that `from` continues beyond is less than it.
 */
static int64_t least(const oid *from, size_t length, size_t at, size_t arity)
{
    return at < length ? (int64_t)from[at] + (at + 1 == arity && length > arity) : 0;
}

static bool seek_scalar(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    row->index[0] = 0;
    row->length = 1;
    return least(from, length, 0, 1) == 0;
}

static void read_number(const struct mib *mib, const struct mib_row *row, oid column,
                        netsnmp_variable_list *variable)
{
    encode(mib, SYNTAX_INTEGER, mib->store->rows.count, variable);
}

static void read_table_change(const struct mib *mib, const struct mib_row *row, oid column,
                              netsnmp_variable_list *variable)
{
    encode(mib, SYNTAX_INSTANT, (uint64_t)mib->store->table_changed, variable);
}

static void refresh_layers(const struct mib *mib)
{
    if (!mib->stale)
        store_refresh_layers(mib->store, mib->max_age);
}

static void read_stack_change(const struct mib *mib, const struct mib_row *row, oid column,
                              netsnmp_variable_list *variable)
{
    refresh_layers(mib);
    encode(mib, SYNTAX_INSTANT, (uint64_t)mib->store->stack_changed, variable);
}

static bool seek_link(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = rows_from(&mib->store->rows, least(from, length, 0, 1));

    row->index[0] = link ? (oid)link->info.index : 0;
    row->length = 1;
    row->data = link;
    return link;
}

static void read_cell(const struct mib *mib, const struct mapping *column, struct link *link,
                      netsnmp_variable_list *variable)
{
    if (mib->stale)
        *mib->stale = store_is_stale(link, column->needs, mib->max_age);
    else
        store_refresh(mib->store, link, column->needs, mib->max_age);
    mib_encode(mib, column->syntax, mib_cell(mib, column, link), variable);
}

static void read_if(const struct mib *mib, const struct mib_row *row, oid column,
                    netsnmp_variable_list *variable)
{
    read_cell(mib, mapping_column(IF_TABLE, (unsigned)column), row->data, variable);
}

static void read_ifx(const struct mib *mib, const struct mib_row *row, oid column,
                     netsnmp_variable_list *variable)
{
    read_cell(mib, mapping_column(IF_X_TABLE, (unsigned)column), row->data, variable);
}

static bool seek_layer(const struct mib *mib, bool inverted, const oid *from, size_t length,
                       struct mib_row *row)
{
    int found[2];

    refresh_layers(mib);
    if (!stack_row_from(&mib->store->stack, inverted, least(from, length, 0, 2),
                        least(from, length, 1, 2), found))
        return false;
    row->index[0] = (oid)found[0];
    row->index[1] = (oid)found[1];
    row->length = 2;
    return true;
}

static bool seek_stack(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return seek_layer(mib, false, from, length, row);
}

static bool seek_inverted(const struct mib *mib, const oid *from, size_t length,
                          struct mib_row *row)
{
    return seek_layer(mib, true, from, length, row);
}

static void read_active(const struct mib *mib, const struct mib_row *row, oid column,
                        netsnmp_variable_list *variable)
{
    encode(mib, SYNTAX_INTEGER, ROW_STATUS_ACTIVE, variable);
}

struct wanted_index {
    const oid *index;
    size_t length;
};

static void index_address(const struct receive_row *address, struct mib_row *row)
{
    row->index[0] = (oid)address->index;
    row->index[1] = address->address.length;
    row->length = 2;
    for (size_t i = 0; i < address->address.length; i++)
        row->index[row->length++] = address->address.octets[i];
}

static int compare_to_address(const void *key, const void *address)
{
    const struct wanted_index *wanted = key;
    struct mib_row row;

    index_address(address, &row);
    return snmp_oid_compare(wanted->index, wanted->length, row.index, row.length);
}

static bool seek_address(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    const struct receive_table *table = receive_current(mib->store);
    struct wanted_index wanted = { from, length };
    size_t at =
        lower_bound(&wanted, table->rows, table->count, sizeof *table->rows, compare_to_address);

    while (at < table->count && !rows_find(&mib->store->rows, table->rows[at].index))
        at++;
    if (at == table->count)
        return false;
    index_address(&table->rows[at], row);
    row->data = &table->rows[at];
    return true;
}

static void read_address(const struct mib *mib, const struct mib_row *row, oid column,
                         netsnmp_variable_list *variable)
{
    const struct receive_row *address = row->data;
    unsigned storage = address->permanent ? STORAGE_NON_VOLATILE : STORAGE_VOLATILE;

    encode(mib, SYNTAX_INTEGER, column == RCV_ADDRESS_TYPE ? storage : ROW_STATUS_ACTIVE, variable);
}

/* clang-format off */
#define PREFIX(...) { MIB_2, __VA_ARGS__ }, COUNT_OF(((oid[]){ MIB_2, __VA_ARGS__ }))
#define SCALAR(name, prefix, number, read) { #name, prefix, true, number, number, seek_scalar, read }
#define TABLE(name, prefix, first, last, seek, read) { #name, prefix, false, first, last, seek, read }

const struct mib_region mib_regions[] = {
    SCALAR(ifNumber,          PREFIX(2),           1, read_number),
    TABLE(ifTable,            PREFIX(2, 2, 1),     1, IF_TABLE_COLUMNS, seek_link, read_if),
    TABLE(ifXTable,           PREFIX(31, 1, 1, 1), 1, IF_X_TABLE_COLUMNS, seek_link, read_ifx),
    TABLE(ifStackTable,       PREFIX(31, 1, 2, 1), 3, 3, seek_stack, read_active),
    TABLE(ifRcvAddressTable,  PREFIX(31, 1, 4, 1), RCV_ADDRESS_STATUS, RCV_ADDRESS_TYPE,
                                                   seek_address, read_address),
    SCALAR(ifTableLastChange, PREFIX(31, 1),       5, read_table_change),
    SCALAR(ifStackLastChange, PREFIX(31, 1),       6, read_stack_change),
    TABLE(ifInvStackTable,    PREFIX(77, 1, 1, 1), 1, 1, seek_inverted, read_active),
};
/* clang-format on */

const size_t mib_region_count = COUNT_OF(mib_regions);
