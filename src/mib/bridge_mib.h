/* What the two files of BRIDGE-MIB and Q-BRIDGE-MIB share. Together they are one subtree. */
#ifndef IFYANG_MIB_BRIDGE_MIB_H
#define IFYANG_MIB_BRIDGE_MIB_H

#include "mib/table.h"

#define DOT1D MIB_2, 17

/*
 * NULL if there is no bridge, or if the reading is not ready. `continues` says that a search goes
 * on from an instance, and so is within a walk.
 */
const struct bridge_reading *bridge_mib_reading(const struct mib *mib, enum bridge_scope scope,
                                                bool continues);

/* For the scalars, which a host without a bridge lacks. */
mib_seek_fn bridge_mib_seek_scalar;

/* A row is a link that has its `bridge_port`. */
mib_seek_fn bridge_mib_seek_port;

/* A row is a struct fdb_entry. */
bool bridge_mib_seek_entry(const struct mib *mib, bool by_vlan, const oid *from, size_t length,
                           struct mib_row *row);
mib_read_fn bridge_mib_read_entry;

#define DOT1Q_PORT_ROWS 6
extern const struct mapping dot1q_port_table[DOT1Q_PORT_ROWS];

mib_seek_fn dot1q_seek_fdb, dot1q_seek_entry, dot1q_seek_current_vlan, dot1q_seek_static_vlan;
mib_read_fn dot1q_read_base, dot1q_read_fdb, dot1q_read_current_vlan, dot1q_read_static_vlan;

#endif
