/* Watches for signs of an ifyangd that has no AgentX session, to tell whether it is coming back. */
#ifndef IFYANG_DLMOD_DAEMON_WAIT_H
#define IFYANG_DLMOD_DAEMON_WAIT_H

#include "protocol/client.h"

/* After the socket's path. systemd keeps this while the service runs, starts or restarts. */
#define EXPECTED_MARK_SUFFIX ".expected"

enum sign {
    SIGN_NONE,    /* it was stopped, perhaps only to be started again */
    SIGN_SOCKET,  /* it is starting, frozen or killed */
    SIGN_MARK,    /* the same, and systemd will see to it */
    SIGN_ANSWERS, /* it runs, so all that it lacks is the way to us */
};

struct daemon_wait {
    const char *path;
    struct client probe;
    bool answered;
    enum sign sign;
    instant began, sign_since;
};

/* `path` is the control socket, and must outlast the wait. */
void daemon_wait_begin(struct daemon_wait *wait, const char *path, instant now);
void daemon_wait_end(struct daemon_wait *wait);

/* Looks again without waiting, and returns whether there is still reason to expect the daemon. */
bool daemon_wait_goes_on(struct daemon_wait *wait, instant now);

#endif
