/* The calling end of the control socket, for ifyangctl, the NETCONF server and the accelerator. */
#ifndef IFYANG_PROTOCOL_CLIENT_H
#define IFYANG_PROTOCOL_CLIENT_H

#include <sys/un.h>

#include "protocol/wire.h"
#include "util/clock.h"

#define NO_DEADLINE INT64_MAX

struct client {
    int fd; /* -1 when closed */
    struct buf request;
    struct buf in;
    struct message reply; /* the last one received */
};

/* Fills in the address of a socket file. */
bool socket_address(const char *path, struct sockaddr_un *address, struct error *error);

/* Never waits. The client needs client_close whatever the result. */
bool client_open(struct client *client, const char *path, struct error *error);
void client_close(struct client *client);

/* Starts a request, whose other fields go into the buffer that is returned. */
struct buf *client_begin(struct client *client, const char *command);

/* These fail with error->code ETIMEDOUT at the deadline. A receive can then be tried again. */
bool client_send(struct client *client, instant deadline, struct error *error);
bool client_receive(struct client *client, instant deadline, struct error *error);

/* Longer than the daemon lets a query run. */
#define CLIENT_PATIENCE (120 * SECOND)

/* Sends, receives within that time, and fails if the reply is an error. */
bool client_call(struct client *client, struct error *error);

/* A daemon answers `status` at once, unless it is frozen or in a very large edit. */
#define CLIENT_STATUS_PATIENCE (5 * SECOND)

/* client_call for a request that changes nothing. After a timeout, only close the client. */
bool client_ask(struct client *client, instant patience, struct error *error);

/* The payload of the last reply; empty if it has none. */
struct field client_body(const struct client *client);

#endif
