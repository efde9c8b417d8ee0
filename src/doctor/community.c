#include "doctor/community.h"

#include <arpa/inet.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"

#define MAPPINGS "com2sec com2sec6 com2secunix"

/* The last two are from our own example and our own cure. */
static const char *const well_known[] = { "public", "private", "change-me", "NEW-COMMUNITY" };

struct community community_of(const struct line *line)
{
    struct community community = { .line = line, .version = "" };
    size_t at = line_is(line, "authcommunity") ? 2 : 1;

    community.family = at == 2                        ? AF_UNSPEC
                       : line_is(line, "com2secunix") ? AF_UNIX
                       : strchr(line->words[0], '6')  ? AF_INET6
                                                      : AF_INET;
    if (line_is(line, MAPPINGS)) { /* [-Cn CONTEXT] SECURITY-NAME SOURCE COMMUNITY */
        at = line_find_option(line, "-Cn", &community.context);
        community.context = community.context ? community.context : "";
        community.security_name = line_word(line, at);
        community.source = line_word(line, at + 1);
        community.name = line_word(line, at + 2);
        return community;
    }
    /* [TYPES] [-v VERSION] COMMUNITY [SOURCE [OID | -V VIEW [CONTEXT]]] */
    if (text_equal(line_word(line, at), "-v")) {
        community.version = line_word(line, at + 1);
        at += 2;
    }
    community.name = line_word(line, at);
    community.source = at + 1 < line->count ? line->words[at + 1] : "default";
    community.context = line_word(line, at + 3 + text_equal(line_word(line, at + 2), "-V"));
    return community;
}

bool community_next(const struct conf *conf, struct community *community)
{
    const struct line *line = conf_next(conf, COMMUNITY_GRANTS " " MAPPINGS, community->line);

    if (line)
        *community = community_of(line);
    return line;
}

struct network {
    int family; /* AF_UNSPEC for "default", and -1 for the name of another host */
    unsigned char address[16], mask[16];
};

/* [!]ADDRESS[/BITS | /MASK] */
static struct network network_of(const struct community *community)
{
    struct network network = { .family = AF_UNSPEC };
    char *copy = xstrdup(community->source + (community->source[0] == '!'));
    char *mask = copy;
    const char *host = strsep(&mask, "/");
    uint64_t bits = 128;

    if (word_is(host, "localhost ip6-localhost"))
        host = community->family == AF_INET6 ? "::1" : "127.0.0.1";
    if (!text_equal(host, "default")) {
        network.family = strchr(host, ':') ? AF_INET6 : AF_INET;
        if (inet_pton(network.family, host, network.address) != 1 ||
            (mask && !text_to_number(mask, 128, &bits) &&
             inet_pton(network.family, mask, network.mask) != 1))
            network.family = -1;
        for (unsigned bit = 0; !(mask && strpbrk(mask, ".:")) && bit < bits; bit++)
            network.mask[bit / 8] |= (unsigned char)(0x80U >> bit % 8);
    }
    free(copy);
    return network;
}

static bool holds(const struct network *outer, const struct network *inner)
{
    if (outer->family == AF_UNSPEC)
        return true;
    if (outer->family < 0 || outer->family != inner->family)
        return false;
    for (size_t i = 0; i < (outer->family == AF_INET ? 4U : 16U); i++) {
        if (outer->mask[i] & (~inner->mask[i] | (outer->address[i] ^ inner->address[i])))
            return false;
    }
    return true;
}

static struct network network_named(const char *source, int family)
{
    return network_of(&(struct community){ .source = source, .family = family });
}

static bool is_of_family(const struct community *community, int family)
{
    return community->family == AF_UNSPEC || community->family == family;
}

bool community_is_idle(const struct conf *conf, const struct community *community)
{
    struct network own = network_of(community);

    COMMUNITIES_FOREACH(earlier, conf) {
        struct network theirs;

        if (earlier.line == community->line)
            break;
        if (!text_equal(earlier.name, community->name) ||
            !is_of_family(&earlier, community->family))
            continue;
        theirs = network_of(&earlier);
        if (holds(&theirs, &own) || text_equal(earlier.source, community->source))
            return true;
    }
    return community->source[0] == '!' || text_equal(community->source, "POLLER-ADDRESS");
}

bool community_takes_loopback(const struct conf *conf, const struct community *community,
                              int family)
{
    struct network loopback = network_named("localhost", family);

    COMMUNITIES_FOREACH(first, conf) {
        struct network source = network_of(&first);

        if (text_equal(first.name, community->name) && is_of_family(&first, family) &&
            holds(&source, &loopback))
            return first.line == community->line && first.source[0] != '!';
    }
    return false;
}

bool community_admits_others(const struct community *community)
{
    struct network source = network_of(community);
    struct network loopback = network_named("127.0.0.0/8", AF_INET);
    struct network loopback6 = network_named("::1", AF_INET6);

    return community->family != AF_UNIX && !holds(&loopback, &source) &&
           !holds(&loopback6, &source);
}

bool community_is_open(const struct conf *conf, const struct community *community)
{
    return text_index(community->name, well_known, COUNT_OF(well_known)) >= 0 &&
           community_admits_others(community) && !community_is_idle(conf, community);
}

bool holds_a_community(const struct conf *conf, const char *word)
{
    COMMUNITIES_FOREACH(community, conf) {
        if (*community.name && strstr(word, community.name))
            return true;
    }
    return false;
}
