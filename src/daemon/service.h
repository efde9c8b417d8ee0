/* Tells systemd that we are ready and alive. Without systemd, all of this does nothing. */
#ifndef IFYANG_DAEMON_SERVICE_H
#define IFYANG_DAEMON_SERVICE_H

#include <ev.h>

/* The watchdog is fed from `timer`, so it notices a loop that no longer turns. */
void service_ready(struct ev_loop *loop, ev_timer *timer);

/* Feeds the watchdog from long work that keeps the loop from turning. */
void service_alive(void);

void service_stopping(struct ev_loop *loop, ev_timer *timer);

#endif
