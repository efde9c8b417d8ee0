#include "daemon/netns.h"

#include "protocol/netns.h"
#include "util/log.h"

#define CHECK_SECONDS 1.0

static void on_check(struct ev_loop *loop, ev_timer *watcher, int events)
{
    const char *name = watcher->data;

    if (netns_relation(name) == NETNS_OURS)
        return;
    log_info("stopping, since the namespace %s was deleted", name);
    ev_break(loop, EVBREAK_ALL);
}

bool netns_watch_start(struct ev_loop *loop, ev_timer *timer, const char *name, struct error *error)
{
    enum netns_relation relation = name ? netns_relation(name) : NETNS_UNKNOWN;

    ev_timer_init(timer, on_check, CHECK_SECONDS, CHECK_SECONDS);
    timer->data = (void *)name;
    if (relation == NETNS_OURS)
        ev_timer_start(loop, timer);
    return relation != NETNS_OTHER ||
           error_set(error, ERROR_INVALID_VALUE,
                     "this is not the namespace %s; start ifyangd under `ip netns exec %s`", name,
                     name);
}
