/* Makes one link's MTU, forwarding, addresses and neighbours match its entry. */
#ifndef IFYANG_RECONCILE_ADDRESSING_H
#define IFYANG_RECONCILE_ADDRESSING_H

#include "reconcile/create.h"

/* Each pointer may be NULL. */
struct addressing {
    const struct ip_config *before;   /* only what is in this is ever removed */
    const struct ip_config *config;   /* what differs from `before` is applied */
    const struct config_named *named; /* and so is this */
    unsigned parts;                   /* and all of these, which are of enum part */
};

/* Returns whether the pass goes on. */
bool addressing_apply(struct pass *pass, const struct link_info *link, struct addressing what);

#endif
