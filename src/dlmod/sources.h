/* One cache for each ifyangd's AgentX session, so that no namespace answers for another. */
#ifndef IFYANG_DLMOD_SOURCES_H
#define IFYANG_DLMOD_SOURCES_H

#include <bsd/sys/queue.h>

#include "dlmod/cache.h"

struct source {
    long session;
    long transaction; /* for which the cache was last revalidated */
    bool registered;
    struct cache cache;
    SLIST_ENTRY(source) next;
};

/* The host's control socket, from which the others' follow. NULL forgets all, and stops. */
void sources_use_socket(const char *path);

/* For a session of ours, which is noted as registered. NULL while there is no socket. */
struct source *sources_get(const netsnmp_session *session);

/* As of each cache's last revalidation. */
bool sources_any_overdue(void);

/* The second forgets each that was not asked for since the first. */
void sources_unmark(void);
void sources_sweep(void);

#endif
