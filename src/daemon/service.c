/*
 * The protocol of sd_notify(3), which is one datagram. Linking libsystemd for it would map six more
 * libraries and a megabyte of memory.
 */
#include "daemon/service.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol/client.h"
#include "util/text.h"

static void notify(const char *state)
{
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address;
    struct error ignored;
    int fd;

    if (!path || !socket_address(path, &address, &ignored))
        return;
    if (path[0] == '@')
        address.sun_path[0] = '\0'; /* an abstract address */
    fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return;
    sendto(fd, state, strlen(state), 0, (void *)&address,
           (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path)));
    close(fd);
}

void service_alive(void)
{
    if (getenv("WATCHDOG_USEC"))
        notify("WATCHDOG=1");
}

static void feed_watchdog(struct ev_loop *loop, ev_timer *watcher, int events)
{
    service_alive();
}

void service_ready(struct ev_loop *loop, ev_timer *timer)
{
    const char *period = getenv("WATCHDOG_USEC");
    uint64_t microseconds;

    ev_timer_init(timer, feed_watchdog, 0, 0);
    if (period && text_to_number(period, UINT64_MAX, &microseconds)) {
        timer->repeat = (double)microseconds / 1e6 / 4;
        ev_timer_again(loop, timer);
    }
    notify("READY=1");
}

void service_stopping(struct ev_loop *loop, ev_timer *timer)
{
    ev_timer_stop(loop, timer);
    notify("STOPPING=1");
}
