/*
 * RFC 8343 section 4 as one table: which YANG leaf is which IF-MIB object, and where its value
 * comes from. The SNMP tables, the operational datastore and the tests all read it.
 */
#ifndef IFYANG_STORE_MAPPING_H
#define IFYANG_STORE_MAPPING_H

#include "store/stack.h"

enum mib_table { IF_TABLE, IF_X_TABLE, IF_STACK_TABLE };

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
    SYNTAX_GAUGE,     /* saturates in SNMP */
    SYNTAX_MEGAGAUGE, /* the same, rounded to millions in SNMP */
    SYNTAX_INSTANT,   /* TimeTicks in SNMP, date-and-time in YANG */
    SYNTAX_NO_OID,    /* always 0.0 */
    SYNTAX_HIGHER,    /* the layers above; there is no accessor */
    SYNTAX_LOWER,     /* the layers below; likewise */
};

/* An absent value has no YANG leaf, and is zero or empty in SNMP, since pollers expect no holes. */
struct value {
    bool present;
    uint64_t number;
    const char *text;
    int64_t date; /* of an instant */
};

typedef struct value accessor_fn(const struct link *link);

struct mapping {
    const char *leaf; /* below /interfaces/interface; NULL if RFC 8343 maps none to the object */
    const char *object;
    enum mib_table table;
    unsigned column;
    enum syntax syntax;
    enum sample_kind needs; /* what must be fresh before `get` is called */
    accessor_fn *get;
    accessor_fn *compat; /* if set, replaces `get` in SNMP under `compat snmpd` */
};

extern const struct mapping mappings[];
extern const size_t mapping_count;

/* A column that ifTable or ifXTable has. */
const struct mapping *mapping_column(enum mib_table table, unsigned column);

#endif
