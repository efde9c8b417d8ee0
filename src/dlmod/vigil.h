/* Watches for signs of an ifyangd that has no AgentX session, to tell whether it is coming back. */
#ifndef IFYANG_DLMOD_VIGIL_H
#define IFYANG_DLMOD_VIGIL_H

#include "protocol/client.h"

/* After the socket's path. systemd keeps this while the service runs, starts or restarts. */
#define VIGIL_MARK_SUFFIX ".expected"

enum sign {
    SIGN_NONE,    /* it was stopped, perhaps only to be started again */
    SIGN_SOCKET,  /* it is starting, frozen or killed */
    SIGN_MARK,    /* the same, and systemd will see to it */
    SIGN_ANSWERS, /* it runs, so all that it lacks is the way to us */
};

struct vigil {
    const char *path;
    struct client probe;
    bool answered;
    enum sign sign;
    instant began, sign_since;
};

/* `path` is the control socket, and must outlast the vigil. */
void vigil_begin(struct vigil *vigil, const char *path, instant now);
void vigil_end(struct vigil *vigil);

/* Looks again without waiting, and returns whether there is still reason to expect the daemon. */
bool vigil_expects(struct vigil *vigil, instant now);

#endif
