/* The one list of the MIBs that we serve, which the daemon and the accelerator both read. */
#ifndef IFYANG_MIB_LIST_H
#define IFYANG_MIB_LIST_H

#define MIB_2 1, 3, 6, 1, 2, 1

/* Each is also the priority of our registrations. snmpd's own have 127, and the lower number wins.
 */
enum mib_claim {
    CLAIM_REQUIRED = 100, /* ifyangd does not run without it */
    CLAIM_REPLACES = 126, /* it beats snmpd's own tables, and loses to all else that beats those */
    CLAIM_YIELDS = 254,   /* any other agent that serves it wins, whichever of us comes first */
};

/*
 * A line for each branch, in the order of their OIDs. It has the struct mib_module that serves the
 * branch, our claim to it, how many numbers of the OID name the whole MIB, and the OID.
 *
 * The accelerator keeps the first value of each branch (dlmod/last_known.h). ifNumber and ifTable
 * are branches of their own because a view may have either without the other.
 */
/* clang-format off */
#define MIB_BRANCHES(BRANCH) \
    BRANCH(lag_mib,        CLAIM_YIELDS,   6, 1, 2, 840, 10006, 300, 43) \
    BRANCH(if_mib,         CLAIM_REQUIRED, 7, MIB_2, 2, 1) \
    BRANCH(if_mib,         CLAIM_REQUIRED, 7, MIB_2, 2, 2) \
    BRANCH(ether_like_mib, CLAIM_REPLACES, 8, MIB_2, 10, 7) \
    BRANCH(bridge_mib,     CLAIM_YIELDS,   7, MIB_2, 17) \
    BRANCH(if_mib,         CLAIM_REQUIRED, 7, MIB_2, 31, 1) \
    BRANCH(if_mib,         CLAIM_REQUIRED, 7, MIB_2, 77, 1)
/* clang-format on */

#endif
