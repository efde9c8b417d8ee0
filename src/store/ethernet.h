/* A link's values for EtherLike-MIB. Most links never have an error, and then take no memory. */
#ifndef IFYANG_STORE_ETHERNET_H
#define IFYANG_STORE_ETHERNET_H

#include "store/link.h"

/* NULL for a NIC whose driver has yet to answer. */
const struct ethernet *link_ethernet(const struct link *link);

/* Takes a reading. Returns whether a count fell, which is a discontinuity. */
bool link_set_ethernet(struct link *link, const struct ethernet *ethernet);

/* Whether it has a duplex, or is of a type that has one whenever it has a carrier. */
bool link_is_ethernet_like(const struct link *link);

/* The flow control that is in use now. */
enum pause_mode link_pause_in_use(const struct link *link);

#endif
