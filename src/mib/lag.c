#include "mib/lag.h"

#include "mib/table.h"

/* A PortList has a bit for each ifIndex up to its highest. A longer one would crowd out replies. */
#define MAX_PORT_LIST 8192

/* The first bond or member from this index on, with fresh values; or NULL. */
static struct link *fresh_from(const struct mib *mib, int64_t index)
{
    const struct pair *pair = pairs_from(&mib->store->bonds.links, 0, index);
    struct link *link = pair ? rows_find(&mib->store->rows, pair->second) : NULL;

    if (link)
        freshen(mib, link, SAMPLE_BONDING);
    return link;
}

static struct link *fresh_after(const struct mib *mib, const struct link *link)
{
    return fresh_from(mib, (int64_t)link->info.index + 1);
}

bool lag_seek_bond(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = fresh_from(mib, least(from, length, 0, 1));

    while (link && !link->bonding->bond.lacp)
        link = fresh_after(mib, link);
    return row_of_link(link, row);
}

/* A hidden bond has no ports. */
bool lag_seek_port(const struct mib *mib, const oid *from, size_t length, struct mib_row *row)
{
    struct link *link = fresh_from(mib, least(from, length, 0, 1));

    while (link &&
           !(link->bonding->details.lacp && rows_find(&mib->store->rows, link->info.master)))
        link = fresh_after(mib, link);
    return row_of_link(link, row);
}

bool lag_read_mapped(const struct mib *mib, const struct mib_cell *cell,
                     netsnmp_variable_list *variable)
{
    const struct mapping *column = mapping_column(cell->region->table, (unsigned)cell->column);
    struct value value = column->get(cell->row.data);

    if (value.present)
        mib_encode(mib, column->syntax, value, variable);
    return value.present;
}

/* Port 1 is the top bit of the first octet. With no BRIDGE-MIB, clients take ports for ifIndexes.
 */
bool lag_read_port_list(const struct mib *mib, const struct mib_cell *cell,
                        netsnmp_variable_list *variable)
{
    uint8_t octets[MAX_PORT_LIST] = { 0 };
    size_t length = 1;

    STACK_FOREACH(port, stack_lower, &mib->store->stack, cell->row.data) {
        size_t bit = (size_t)port->info.index - 1;

        freshen(mib, port, SAMPLE_BONDING);
        if (!port->bonding || !member_is_attached(port->bonding))
            continue;
        length = bit / 8 + 1;
        if (length > sizeof octets)
            return false;
        octets[bit / 8] |= 0x80 >> bit % 8;
    }
    snmp_set_var_typed_value(variable, ASN_OCTET_STR, octets, length);
    return true;
}

/* Most changes have no event, and so are dated by the read that finds them. */
bool lag_read_change(const struct mib *mib, const struct mib_cell *cell,
                     netsnmp_variable_list *variable)
{
    const struct link *link = fresh_from(mib, 0);

    while (link)
        link = fresh_after(mib, link);
    return read_plain(mib, SYNTAX_INSTANT, (uint64_t)mib->store->bonds.changed, variable);
}
