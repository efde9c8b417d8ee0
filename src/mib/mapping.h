/*
 * RFC 8343 section 4 as one table, and the same for bonds: which YANG leaf is which MIB object, and
 * where its value comes from. The SNMP tables, the operational datastore and the tests all read it.
 */
#ifndef IFYANG_MIB_MAPPING_H
#define IFYANG_MIB_MAPPING_H

#include "store/stack.h"

enum mib_table {
    NO_TABLE,
    IF_TABLE,
    IF_X_TABLE,
    IF_STACK_TABLE,
    AGG_TABLE,
    AGG_PORT_LIST_TABLE,
    AGG_PORT_TABLE,
};

#define IF_TABLE_COLUMNS 22
#define IF_X_TABLE_COLUMNS 19

/* The columns that notifications and SETs refer to. */
enum { IF_INDEX = 1, IF_DESCR = 2, IF_ADMIN_STATUS = 7, IF_OPER_STATUS = 8 };
enum { IF_NAME = 1, IF_LINK_UP_DOWN_TRAP_ENABLE = 14, IF_ALIAS = 18 };

/* How each face spells a value. */
enum syntax {
    SYNTAX_INTEGER,
    SYNTAX_ENUM,      /* `number` in SNMP, `text` in YANG */
    SYNTAX_STRING,    /* `text`, of which SNMP gets as much as fits in 64 octets */
    SYNTAX_ADDRESS,   /* `number` octets at `text` */
    SYNTAX_COUNTER32, /* the low half */
    SYNTAX_COUNTER64,
    SYNTAX_GAUGE,      /* saturates in SNMP */
    SYNTAX_MEGAGAUGE,  /* the same, rounded to millions in SNMP */
    SYNTAX_INSTANT,    /* TimeTicks in SNMP, date-and-time in YANG */
    SYNTAX_NO_OID,     /* always 0.0 */
    SYNTAX_HIGHER,     /* the layers above; there is no accessor */
    SYNTAX_LOWER,      /* the layers below; likewise */
    SYNTAX_PORT_LIST,  /* the members in the aggregate; likewise */
    SYNTAX_FLAG,       /* `number` in SNMP, whether that is not 0 in YANG */
    SYNTAX_LINK,       /* the name of the link whose index is `number` */
    SYNTAX_LACP_STATE, /* the kernel's octet */
};

/*
 * An absent value has no YANG leaf. In IF-MIB it is zero or empty, since pollers expect no holes.
 * In IEEE8023-LAG-MIB, where zero means "no partner", it has no instance.
 */
struct value {
    bool present;
    uint64_t number;
    const char *text;
    int64_t date; /* of an instant */
};

typedef struct value accessor_fn(const struct link *link);

struct mapping {
    const char *leaf;   /* below /interfaces/interface, or NULL */
    const char *object; /* or NULL */
    enum mib_table table;
    unsigned column;
    enum syntax syntax;
    enum sample_kind needs; /* what must be fresh before `get` is called */
    accessor_fn *get;
    accessor_fn *compat; /* if set, replaces `get` in SNMP under `compat snmpd` */
    accessor_fn *in_mib; /* if set, replaces `get` in SNMP otherwise */
};

extern const struct mapping mappings[];
extern const size_t mapping_count;

/* NULL if the table has no such column. */
const struct mapping *mapping_column(enum mib_table table, unsigned column);

/* Such a row is only for a link that has a `bonding`, and its leaf is in our own module. */
static inline bool mapping_is_bonding(const struct mapping *row)
{
    return row->needs == SAMPLE_BONDING;
}

#endif
