/* The tables of IEEE8023-LAG-MIB. A bond in mode 802.3ad is one aggregator, known by its ifIndex.
 */
#ifndef IFYANG_MIB_LAG_H
#define IFYANG_MIB_LAG_H

#include "mib/mib.h"

mib_seek_fn lag_seek_bond, lag_seek_port;
mib_read_fn lag_read_mapped, lag_read_port_list, lag_read_change;

#endif
