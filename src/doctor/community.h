/* The lines that admit a community from a source. For a request, the first that fits counts. */
#ifndef IFYANG_DOCTOR_COMMUNITY_H
#define IFYANG_DOCTOR_COMMUNITY_H

#include "doctor/conf.h"

#define COMMUNITY_GRANTS "rocommunity rwcommunity rocommunity6 rwcommunity6 authcommunity"

struct community {
    const struct line *line;
    const char *name; /* a secret */
    const char *source;
    const char *context;
    const char *security_name; /* NULL unless the line is a com2sec */
    const char *version;       /* "" for both */
    int family;                /* AF_UNSPEC for all */
};

/* Moves to the next one. Start with a zeroed one. */
bool community_next(const struct conf *conf, struct community *community);

#define COMMUNITIES_FOREACH(community_, conf)                                                      \
    for (struct community(community_) = { 0 }; community_next(conf, &(community_));)

struct community community_of(const struct line *line);

/* Whether its source is refused or was not filled in, or an earlier line takes its requests. */
bool community_is_idle(const struct conf *conf, const struct community *community);

/* Whether a request from the loopback address of that family surely comes to this line. */
bool community_takes_loopback(const struct conf *conf, const struct community *community,
                              int family);

/* Whether its source takes in some other host. */
bool community_admits_others(const struct community *community);

/* Whether anyone can guess it, and it is admitted from some other host. */
bool community_is_open(const struct conf *conf, const struct community *community);

bool holds_a_community(const struct conf *conf, const char *word);

#endif
