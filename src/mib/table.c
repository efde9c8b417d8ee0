#include "mib/table.h"

bool mib_seek_scalar(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    row->index[0] = 0;
    row->length = 1;
    return least(from, length, 0, 1) == 0;
}

bool mib_seek_link_with(const struct mib *mib, bool (*has_row)(const struct mib *, struct link *),
                        const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = rows_from(&mib->store->rows, least(from, length, 0, 1));

    while (link && !has_row(mib, link))
        link = rows_next(link);
    return mib_row_of_link(link, row);
}

bool mib_read_mapped(const struct mib *mib, const struct mib_cell *cell,
                     netsnmp_variable_list *variable)
{
    const struct mapping *column = mib_column(cell->region, cell->column);
    struct value value = column->get(cell->row.data);

    if (value.present)
        mib_encode(mib, column->syntax, value, variable);
    return value.present;
}
