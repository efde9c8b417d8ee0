#include "doctor/endpoint.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "doctor/conf.h"
#include "util/alloc.h"
#include "util/text.h"

#define PLAIN "udp tcp udp6 tcp6 udpv6 tcpv6 udpipv6 tcpipv6 ipv6"
#define SECURE "dtls dtlsudp dtlsudp6 tls tlstcp"

static const char *take_transport(char **rest)
{
    char *colon = strchr(*rest, ':');
    const char *transport = *rest;

    if (!colon)
        return "";
    *colon = '\0';
    if (word_is(transport, PLAIN " " SECURE " unix ssh")) {
        *rest = colon + 1;
        return transport;
    }
    *colon = ':';
    return "";
}

/* PORT, HOST[:PORT], [ADDRESS][:PORT], or an IPv6 address alone. Leaves the port, or NULL. */
static const char *take_host(char **rest)
{
    const char *host;

    if (!(*rest)[strspn(*rest, "0123456789")])
        return "";
    if (**rest != '[')
        return strsep(rest, strchr(*rest, ':') == strrchr(*rest, ':') ? ":" : "");
    host = strsep(rest, "]") + 1;
    if (*rest)
        *rest += **rest == ':';
    return host;
}

static struct endpoint parse(char *rest)
{
    const char *transport = take_transport(&rest);
    const char *host = take_host(&rest);
    bool is_6 = strchr(transport, '6') || strchr(host, ':');
    bool is_any = !*host || word_is(host, "0.0.0.0 ::");
    struct in_addr number;
    bool is_127 = inet_pton(AF_INET, host, &number) == 1 && ntohl(number.s_addr) >> 24 == 127;
    bool is_loopback = is_127 || word_is(host, "::1 localhost ip6-localhost");
    struct endpoint endpoint = { is_6 ? AF_INET6 : AF_INET, !is_loopback, "" };
    uint64_t port = 161;

    if (host[0] == '/' || word_is(transport, "unix"))
        return (struct endpoint){ .family = AF_UNIX };
    if ((is_any || is_loopback) && (!*transport || word_is(transport, PLAIN)) &&
        (!rest || !*rest || text_to_number(rest, UINT16_MAX, &port)))
        snprintf(endpoint.loopback, sizeof endpoint.loopback, "%s%s:%s:%u",
                 transport[0] == 't' || transport[0] == 'T' ? "tcp" : "udp", is_6 ? "6" : "",
                 is_6     ? "[::1]"
                 : is_127 ? host
                          : "127.0.0.1",
                 (unsigned)port);
    return endpoint;
}

void endpoints_add(struct endpoints *endpoints, const char *list)
{
    char *copy = xstrdup(list);

    for (char *rest = copy, *one; (one = strsep(&rest, ","));) {
        if (*one)
            *APPEND(endpoints->items, endpoints->count) = parse(one);
    }
    free(copy);
}

bool endpoints_reach_outside(const struct endpoints *endpoints, int family)
{
    for (size_t i = 0; i < endpoints->count; i++) {
        if (endpoints->items[i].is_outside &&
            (family == AF_UNSPEC || family == endpoints->items[i].family))
            return true;
    }
    return false;
}
