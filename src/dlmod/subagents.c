#include "dlmod/subagents.h"

#include "protocol/netns.h"
#include "util/alloc.h"

static SLIST_HEAD(, subagent) subagents;
static char *host_socket;

/* snmpd keeps a subagent's description in securityName. */
static char *socket_of(const netsnmp_session *session)
{
    const char *mark = strstr(session->securityName, PAGE_NETNS);
    const char *name = mark ? mark + strlen(PAGE_NETNS) : "";

    return netns_name_is_valid(name) ? netns_socket(host_socket, name) : xstrdup(host_socket);
}

struct subagent *subagents_get(const netsnmp_session *session)
{
    struct subagent *subagent = SLIST_FIRST(&subagents);

    if (!host_socket)
        return NULL;
    while (subagent && subagent->session != session->sessid)
        subagent = SLIST_NEXT(subagent, next);
    if (!subagent) {
        subagent = xcalloc(1, sizeof *subagent);
        subagent->session = session->sessid;
        subagent->cache.path = socket_of(session);
        SLIST_INSERT_HEAD(&subagents, subagent, next);
    }
    subagent->registered = true;
    return subagent;
}

bool subagents_any_overdue(void)
{
    const struct subagent *subagent = SLIST_FIRST(&subagents);

    while (subagent && !subagent->cache.overdue)
        subagent = SLIST_NEXT(subagent, next);
    return subagent;
}

void subagents_unmark(void)
{
    struct subagent *subagent;

    SLIST_FOREACH(subagent, &subagents, next)
        subagent->registered = false;
}

void subagents_sweep(void)
{
    for (struct subagent **place = &SLIST_FIRST(&subagents); *place;) {
        struct subagent *subagent = *place;

        if (subagent->registered) {
            place = &SLIST_NEXT(subagent, next);
            continue;
        }
        *place = SLIST_NEXT(subagent, next);
        cache_reset(&subagent->cache);
        free(subagent->cache.path);
        free(subagent);
    }
}

void subagents_use_socket(const char *path)
{
    subagents_unmark();
    subagents_sweep();
    free(host_socket);
    host_socket = path ? xstrdup(path) : NULL;
}
