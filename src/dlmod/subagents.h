/* One cache for each ifyangd's AgentX session, so that no namespace answers for another. */
#ifndef IFYANG_DLMOD_SUBAGENTS_H
#define IFYANG_DLMOD_SUBAGENTS_H

#include <bsd/sys/queue.h>

#include "dlmod/cache.h"

struct subagent {
    long session;
    long transaction; /* for which the cache was last revalidated */
    bool registered;
    struct cache cache;
    SLIST_ENTRY(subagent) next;
};

/* The host's control socket, from which the others' follow. NULL forgets all, and stops. */
void subagents_use_socket(const char *path);

/* For a session of ours, which is noted as registered. NULL while there is no socket. */
struct subagent *subagents_get(const netsnmp_session *session);

/* As of each cache's last revalidation. */
bool subagents_any_overdue(void);

/* The second forgets each that was not asked for since the first. */
void subagents_unmark(void);
void subagents_sweep(void);

#endif
