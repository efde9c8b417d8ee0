/* snmpd's registry and handler chains, as the accelerator uses them. */
#ifndef IFYANG_DLMOD_AGENT_H
#define IFYANG_DLMOD_AGENT_H

#include <stdbool.h>

#include "util/netsnmp.h"

#include <net-snmp/agent/net-snmp-agent-includes.h>

#include "util/alloc.h"

/* An OID with all that lies below it. */
struct branch {
    oid name[9];
    size_t length;
};

/* clang-format off */
#define BRANCH_AT(...) { { __VA_ARGS__ }, COUNT_OF(((oid[]){ __VA_ARGS__ })) }
#define MIB_2_BRANCH(...) BRANCH_AT(1, 3, 6, 1, 2, 1, __VA_ARGS__)
/* clang-format on */

bool branch_holds(const struct branch *branch, const oid *name, size_t length);
bool branch_meets(const struct branch *branch, const netsnmp_subtree *subtree);

/* Whether a walk that has come to this variable is past all of the branch. */
bool branch_is_behind(const struct branch *branch, const netsnmp_variable_list *variable);

/*
 * Calls `visit` for each piece of a registration that meets the branch, hidden or not, and returns
 * how many calls gave true.
 */
size_t branch_visit(const char *context, const struct branch *branch,
                    bool (*visit)(netsnmp_subtree *subtree));

/*
 * Puts a handler in front of the subtree's own, unless one of that name is there. It stays there
 * after an unload, so the module is linked never to be unmapped.
 */
void subtree_inject(netsnmp_subtree *subtree, const char *name, Netsnmp_Node_Handler *handler);

/* Whether it is an ifyangd's AgentX session. It may be NULL. */
bool session_is_ours(const netsnmp_session *session);

/* Whether a GETNEXT has come to its subtree from an OID before it. */
bool request_precedes_subtree(const netsnmp_request_info *request);

#endif
