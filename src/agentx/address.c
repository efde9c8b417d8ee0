#include "agentx/address.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>
#include <sys/un.h>

#include "util/text.h"

#define AGENTX_PORT 705

static bool skip_prefix(char **text, const char *prefix)
{
    if (strncasecmp(*text, prefix, strlen(prefix)) != 0)
        return false;
    *text += strlen(prefix);
    return true;
}

static bool parse_path(const char *path, struct agentx_address *address, struct error *error)
{
    struct sockaddr_un *local = (void *)&address->socket;

    if (!path[0] || strlen(path) >= sizeof local->sun_path)
        return error_set(error, ERROR_INVALID_VALUE, "a socket path must have 1 to %zu octets",
                         sizeof local->sun_path - 1);
    local->sun_family = AF_UNIX;
    memcpy(local->sun_path, path, strlen(path));
    address->length = sizeof *local;
    return true;
}

/* Host names are refused: a resolver that hangs would take the daemon with it. */
static bool parse_host(char *host, bool six, struct agentx_address *address)
{
    struct sockaddr_in6 *ipv6 = (void *)&address->socket;
    struct sockaddr_in *ipv4 = (void *)&address->socket;
    char *bracket = host[0] == '[' ? strchr(host, ']') : NULL;
    char *colon = strchr(bracket ? bracket : host, ':');
    uint64_t port = AGENTX_PORT;
    bool local;

    if (colon && !text_to_number(colon + 1, UINT16_MAX, &port))
        return false;
    if (colon)
        *colon = '\0';
    local = strcmp(host, "localhost") == 0 || (!colon && text_to_number(host, UINT16_MAX, &port));
    if (bracket && bracket[1] == '\0') {
        *bracket = '\0';
        host++;
    }
    if (six || bracket) {
        *ipv6 = (struct sockaddr_in6){ AF_INET6, .sin6_port = htons((uint16_t)port) };
        address->length = sizeof *ipv6;
        return port && inet_pton(AF_INET6, local ? "::1" : host, &ipv6->sin6_addr) == 1;
    }
    *ipv4 = (struct sockaddr_in){ AF_INET, .sin_port = htons((uint16_t)port) };
    address->length = sizeof *ipv4;
    return port && inet_pton(AF_INET, local ? "127.0.0.1" : host, &ipv4->sin_addr) == 1;
}

bool agentx_address_parse(const char *text, struct agentx_address *address, struct error *error)
{
    char copy[sizeof address->text];
    char *rest = copy;
    bool six;

    *address = (struct agentx_address){ 0 };
    text_copy(address->text, sizeof address->text, text);
    text_copy(copy, sizeof copy, text);
    if (skip_prefix(&rest, "unix:") || strchr(rest, '/'))
        return parse_path(rest, address, error);
    six = skip_prefix(&rest, "tcp6:");
    skip_prefix(&rest, "tcp:");
    return parse_host(rest, six, address) ||
           error_set(error, ERROR_INVALID_VALUE,
                     "expected a socket path such as /var/agentx/master, or tcp:ADDRESS:PORT with "
                     "a numeric address or localhost");
}

bool agentx_address_is_local(const struct agentx_address *address)
{
    const struct sockaddr_in6 *ipv6 = (const void *)&address->socket;
    const struct sockaddr_in *ipv4 = (const void *)&address->socket;

    if (address->socket.ss_family == AF_INET)
        return ntohl(ipv4->sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return address->socket.ss_family == AF_UNIX || IN6_IS_ADDR_LOOPBACK(&ipv6->sin6_addr);
}
