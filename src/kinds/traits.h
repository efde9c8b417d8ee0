/* The kinds that have traits, each in the file of its name, and what those files share. */
#ifndef IFYANG_KINDS_TRAITS_H
#define IFYANG_KINDS_TRAITS_H

#include <netlink/route/link.h>

#include "kinds/kind.h"
#include "report/link.h"
#include "util/alloc.h"
#include "util/attribute.h"

extern const struct kind_traits bond_traits, bridge_traits, dummy_traits, macvlan_traits,
    vlan_traits, vxlan_traits;

/* The request to create `link` as it stands. */
static inline struct nl_msg *creation_of(struct rtnl_link *link)
{
    struct nl_msg *request = NULL;

    rtnl_link_build_add_request(link, NLM_F_CREATE | NLM_F_EXCL, &request);
    return allocated(request);
}

/* For a kind that has no attributes of its own. */
static inline struct nl_msg *request_without_attributes(struct rtnl_link *link,
                                                        const struct link_info *info)
{
    rtnl_link_set_type(link, info->kind->driver);
    return creation_of(link);
}

#endif
