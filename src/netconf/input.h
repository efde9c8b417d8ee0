/*
 * Passes stdin on to libnetconf2 through a socket. The library takes a pipe's hang-up for the end
 * even while requests are still in it, and cannot be woken in the middle of a message.
 */
#ifndef IFYANG_NETCONF_INPUT_H
#define IFYANG_NETCONF_INPUT_H

/*
 * Returns the descriptor to read from, or -1. The process exits as soon as the daemon closes
 * `daemon_fd`, which is how kill-session reaches us.
 */
int input_start(int daemon_fd);

#endif
