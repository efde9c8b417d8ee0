#include "dlmod/sources.h"

#include "protocol/netns.h"
#include "util/alloc.h"

static SLIST_HEAD(, source) sources;
static char *host_socket;

/* snmpd keeps a subagent's description in securityName. */
static char *socket_of(const netsnmp_session *session)
{
    const char *mark = strstr(session->securityName, PAGE_NETNS);
    const char *name = mark ? mark + strlen(PAGE_NETNS) : "";

    return netns_name_is_valid(name) ? netns_socket(host_socket, name) : xstrdup(host_socket);
}

struct source *sources_get(const netsnmp_session *session)
{
    struct source *source = SLIST_FIRST(&sources);

    if (!host_socket)
        return NULL;
    while (source && source->session != session->sessid)
        source = SLIST_NEXT(source, next);
    if (!source) {
        source = xcalloc(1, sizeof *source);
        source->session = session->sessid;
        source->cache.path = socket_of(session);
        SLIST_INSERT_HEAD(&sources, source, next);
    }
    source->registered = true;
    return source;
}

bool sources_any_overdue(void)
{
    const struct source *source = SLIST_FIRST(&sources);

    while (source && !source->cache.overdue)
        source = SLIST_NEXT(source, next);
    return source;
}

void sources_unmark(void)
{
    struct source *source;

    SLIST_FOREACH(source, &sources, next)
        source->registered = false;
}

void sources_sweep(void)
{
    for (struct source **place = &SLIST_FIRST(&sources); *place;) {
        struct source *source = *place;

        if (source->registered) {
            place = &SLIST_NEXT(source, next);
            continue;
        }
        *place = SLIST_NEXT(source, next);
        cache_reset(&source->cache);
        free(source->cache.path);
        free(source);
    }
}

void sources_use_socket(const char *path)
{
    sources_unmark();
    sources_sweep();
    free(host_socket);
    host_socket = path ? xstrdup(path) : NULL;
}
