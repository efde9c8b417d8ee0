/* OIDs as snmpd.conf spells them, and what we serve there. */
#ifndef IFYANG_DOCTOR_OBJECTS_H
#define IFYANG_DOCTOR_OBJECTS_H

#include "mib/mib.h"
#include "protocol/json.h"

struct name {
    oid subs[MAX_OID_LEN];
    size_t length;
};

/* Numbers, after the name of one of our objects or of a node above them. Any other has length 0. */
struct name name_parse(const char *text);

bool name_holds(const struct name *above, const struct name *below);
void name_print(const struct name *name, struct buf *out);

struct name name_of_subtree(const struct mib_subtree *subtree);
struct name name_of_column(const struct mib_region *region, oid column);

/* The instance of a column for a link of `show`. */
struct name name_of_cell(const char *object, const json_t *link);

/* The column that holds an OID of this subtree, or else the subtree's own name. */
const char *object_at(const struct mib_subtree *subtree, const struct name *name);

#endif
