/* The subtrees that we serve: how each is indexed, and where its values come from. */
#include "mib/lag.h"
#include "mib/table.h"
#include "util/alloc.h"

#define MIB_2 1, 3, 6, 1, 2, 1
#define LAG_MIB 1, 2, 840, 10006, 300, 43

enum { ROW_STATUS_ACTIVE = 1 };
enum { RCV_ADDRESS_STATUS = 2, RCV_ADDRESS_TYPE = 3 };
enum { STORAGE_VOLATILE = 2, STORAGE_NON_VOLATILE = 3 };

static bool seek_scalar(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    row->index[0] = 0;
    row->length = 1;
    return least(from, length, 0, 1) == 0;
}

static bool read_number(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    return read_plain(mib, SYNTAX_INTEGER, mib->store->rows.count, variable);
}

static bool read_table_change(const struct mib *mib, const struct mib_cell *cell,
                              netsnmp_variable_list *variable)
{
    return read_plain(mib, SYNTAX_INSTANT, (uint64_t)mib->store->table_changed, variable);
}

static void refresh_layers(const struct mib *mib)
{
    if (!mib->stale)
        store_refresh_layers(mib->store, mib->max_age);
}

static bool read_stack_change(const struct mib *mib, const struct mib_cell *cell,
                              netsnmp_variable_list *variable)
{
    refresh_layers(mib);
    return read_plain(mib, SYNTAX_INSTANT, (uint64_t)mib->store->stack_changed, variable);
}

static bool seek_link(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    return row_of_link(rows_from(&mib->store->rows, least(from, length, 0, 1)), row);
}

static bool read_mapped(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    const struct mapping *column = mapping_column(cell->region->table, (unsigned)cell->column);

    freshen(mib, cell->row.data, column->needs);
    mib_encode(mib, column->syntax, mib_cell(mib, column, cell->row.data), variable);
    return true;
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

static bool read_active(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    return read_plain(mib, SYNTAX_INTEGER, ROW_STATUS_ACTIVE, variable);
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

static bool read_address(const struct mib *mib, const struct mib_cell *cell,
                         netsnmp_variable_list *variable)
{
    const struct receive_row *address = cell->row.data;
    unsigned storage = address->permanent ? STORAGE_NON_VOLATILE : STORAGE_VOLATILE;

    return read_plain(mib, SYNTAX_INTEGER,
                      cell->column == RCV_ADDRESS_TYPE ? storage : ROW_STATUS_ACTIVE, variable);
}

/* clang-format off */
#define LENGTH(...) COUNT_OF(((oid[]){ __VA_ARGS__ }))
#define PREFIX(...) { __VA_ARGS__ }, LENGTH(__VA_ARGS__)

/* A subtree of one region in mib-2. A table's root is before its entry. */
#define SCALAR(name, number, read, ...) \
    { #name, LENGTH(MIB_2, __VA_ARGS__, number), &(const struct mib_region){ \
        PREFIX(MIB_2, __VA_ARGS__), number, number, seek_scalar, read, NO_TABLE }, 1, false }
#define TABLE(name, first, last, seek, read, table, ...) \
    { #name, LENGTH(MIB_2, __VA_ARGS__), &(const struct mib_region){ \
        PREFIX(MIB_2, __VA_ARGS__, 1), first, last, seek, read, table }, 1, false }

static const struct mib_region lag[] = {
    { PREFIX(LAG_MIB, 1, 1, 1, 1), 2, 10, lag_seek_bond, lag_read_mapped,    AGG_TABLE },
    { PREFIX(LAG_MIB, 1, 1, 2, 1), 1,  1, lag_seek_bond, lag_read_port_list, AGG_PORT_LIST_TABLE },
    { PREFIX(LAG_MIB, 1, 2, 1, 1), 2, 24, lag_seek_port, lag_read_mapped,    AGG_PORT_TABLE },
    { PREFIX(LAG_MIB, 1),          3,  3, seek_scalar,   lag_read_change,    NO_TABLE },
};

const struct mib_subtree mib_subtrees[] = {
    /* From its root, since a longer name would win over another agent's whatever the priorities. */
    { "IEEE8023-LAG-MIB", LENGTH(LAG_MIB), lag, COUNT_OF(lag), true },
    SCALAR(ifNumber,          1, read_number, 2),
    TABLE(ifTable,            1, IF_TABLE_COLUMNS, seek_link, read_mapped, IF_TABLE, 2, 2),
    TABLE(ifXTable,           1, IF_X_TABLE_COLUMNS, seek_link, read_mapped, IF_X_TABLE, 31, 1, 1),
    TABLE(ifStackTable,       3, 3, seek_stack, read_active, NO_TABLE, 31, 1, 2),
    TABLE(ifRcvAddressTable,  RCV_ADDRESS_STATUS, RCV_ADDRESS_TYPE, seek_address, read_address,
                              NO_TABLE, 31, 1, 4),
    SCALAR(ifTableLastChange, 5, read_table_change, 31, 1),
    SCALAR(ifStackLastChange, 6, read_stack_change, 31, 1),
    TABLE(ifInvStackTable,    1, 1, seek_inverted, read_active, NO_TABLE, 77, 1, 1),
};
/* clang-format on */

const size_t mib_subtree_count = COUNT_OF(mib_subtrees);
