/* The columns of IF-MIB in which SNMP can keep the values of snmpd's own tables, for an NMS. */
#ifndef IFYANG_MIB_COMPAT_H
#define IFYANG_MIB_COMPAT_H

#include "mib/mapping.h"

struct value compat_type(const struct link *link, enum compat compat);
struct value compat_status(const struct link *link, enum compat compat);
struct value compat_speed(const struct link *link, enum compat compat);
struct value compat_high_speed(const struct link *link, enum compat compat);

/* Whether ifOperStatus shows this status as one that a linkDown announces. */
bool compat_is_down(enum oper_status oper, enum compat compat);

#endif
