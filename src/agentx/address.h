/* Where the AgentX master listens, written as in snmpd.conf's agentXSocket. */
#ifndef IFYANG_AGENTX_ADDRESS_H
#define IFYANG_AGENTX_ADDRESS_H

#include <sys/socket.h>

#include "util/error.h"

struct agentx_address {
    char text[256];
    struct sockaddr_storage socket;
    socklen_t length;
};

/* PATH, unix:PATH, [tcp:]HOST[:PORT], tcp6:[ADDRESS][:PORT] or tcp:PORT. Nothing is looked up. */
bool agentx_address_parse(const char *text, struct agentx_address *address, struct error *error);

/* Whether it is a path or on loopback. */
bool agentx_address_is_local(const struct agentx_address *address);

/* Where and as what we register. */
struct registration {
    struct agentx_address master;
    char context[32 + 1]; /* empty for the default one */
    const char *netns;    /* of --netns, or NULL */
};

#endif
