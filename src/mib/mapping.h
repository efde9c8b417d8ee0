/*
 * The mapping table: which YANG leaf is which MIB object, and where its value comes from. Each MIB
 * brings its own rows. The SNMP tables, the operational datastore and the tests all read them.
 */
#ifndef IFYANG_MIB_MAPPING_H
#define IFYANG_MIB_MAPPING_H

#include "store/stack.h"

/* How each face writes a value. */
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
 * The same goes for dot3StatsTable. In IEEE8023-LAG-MIB, where zero means "no partner", it has no
 * instance.
 */
struct value {
    bool present;
    uint64_t number;
    const char *text;
    int64_t date; /* of an instant */
};

/* The setting `compat`: which of snmpd's own values SNMP keeps. */
enum compat { COMPAT_NONE, COMPAT_SNMPD, COMPAT_ALL };

typedef struct value accessor_fn(const struct link *link);

struct mapping {
    const char *leaf;   /* below /interfaces/interface, or NULL */
    const char *object; /* or NULL */
    unsigned column;    /* or 0 */
    bool augments;      /* the leaf is in ifyang-interfaces, and not in ietf-interfaces */
    enum syntax syntax;
    enum sample_kind needs; /* what must be fresh before `get` is called */
    accessor_fn *get;
    /* If set, it replaces `get` in SNMP. */
    struct value (*in_mib)(const struct link *link, enum compat compat);
};

/* All the rows, and then NULL. */
const struct mapping *const *mapping_rows(void);

#define MAPPING_FOREACH(row)                                                                       \
    for (const struct mapping *const *row##_at = mapping_rows(), *(row); ((row) = *row##_at);      \
         row##_at++)

#endif
