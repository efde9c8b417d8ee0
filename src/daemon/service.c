#include "daemon/service.h"

#ifdef HAVE_LIBSYSTEMD
#include <systemd/sd-daemon.h>
#else
#include <stdint.h>
#define sd_notify(unset, state) ((void)0)
#define sd_watchdog_enabled(unset, microseconds) 0
#endif

static void feed_watchdog(struct ev_loop *loop, ev_timer *watcher, int events)
{
    sd_notify(0, "WATCHDOG=1");
}

void service_ready(struct ev_loop *loop, ev_timer *timer)
{
    uint64_t microseconds = 0;

    ev_timer_init(timer, feed_watchdog, 0, 0);
    if (sd_watchdog_enabled(0, &microseconds) > 0) {
        timer->repeat = (double)microseconds / 1e6 / 4;
        ev_timer_again(loop, timer);
    }
    sd_notify(0, "READY=1");
}

void service_stopping(struct ev_loop *loop, ev_timer *timer)
{
    ev_timer_stop(loop, timer);
    sd_notify(0, "STOPPING=1");
}
