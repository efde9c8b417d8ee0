/*
 * Presents all of a host's bridges as the one bridge that BRIDGE-MIB and Q-BRIDGE-MIB know.
 * docs/bridges.md has the rules. These functions are for any thread.
 */
#ifndef IFYANG_STORE_ONE_BRIDGE_H
#define IFYANG_STORE_ONE_BRIDGE_H

#include "report/bridge.h"

/* Completes a reading that has the kernel's values and the numbers of the ports. */
void one_bridge_merge(struct bridge_reading *reading);

/* Makes the ports of a merged reading name the bridge of this index in place of their own, and its
 * ports by their numbers. */
void one_bridge_join_trees(struct bridge_reading *reading, int principal);

/* Puts the bridges and the ports in the order of their indexes, as all else here needs them. */
void bridge_reading_sort(struct bridge_reading *reading);

void bridge_reading_free(struct bridge_reading *reading);

/* Each is NULL if the reading has none of that index. */
struct bridge *bridge_reading_bridge(const struct bridge_reading *reading, int index);
struct bridge_port *bridge_reading_port(const struct bridge_reading *reading, int index);

/* The number of the bridge's port that the kernel knows by this one, or 0. */
uint16_t bridge_reading_number(const struct bridge_reading *reading, const struct bridge *bridge,
                               unsigned kernel_number);

/* Whether the port is a member of the VLAN, or with `untagged`, sends it without a tag. */
bool bridge_port_is_in(const struct bridge_port *port, unsigned vlan, bool untagged);

#endif
