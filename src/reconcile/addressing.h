/* Makes one link's MTU, forwarding, addresses and neighbours match its entry. */
#ifndef IFYANG_RECONCILE_ADDRESSING_H
#define IFYANG_RECONCILE_ADDRESSING_H

#include "reconcile/create.h"

/*
 * Either may be NULL. Only what is in `before` is ever removed, and unless the link `is_new`, a
 * setting is applied only if it differs from that. Returns whether the pass goes on.
 */
bool addressing_apply(struct pass *pass, const struct link_info *link,
                      const struct ip_config *before, const struct ip_config *config, bool is_new);

#endif
