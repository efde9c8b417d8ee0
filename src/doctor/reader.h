/* The communities and SNMPv3 users that an access line of snmpd.conf(5) lets in. */
#ifndef IFYANG_DOCTOR_READER_H
#define IFYANG_DOCTOR_READER_H

#include "doctor/community.h"
#include "doctor/user.h"

/* Whom a line is for. With neither a group nor a user, that is the line's own community. */
struct subject {
    const struct line *line;
    const char *group, *user;
    const char *model; /* "any", "v1", "v2c", "usm" or another securityModel */
    int level;         /* the least securityLevel */
};

/* One of them. Of a user whose line we have not seen, both `line` members are NULL. */
struct reader {
    struct community community;
    struct user user;
    const char *model;
    int level;
};

typedef bool reader_filter_fn(const struct reader *reader, const void *argument);

/* Finds the first that gets in within this context, and passes the filter unless that is NULL. */
bool reader_find(const struct conf *conf, const char *context, const struct subject *subject,
                 reader_filter_fn *filter, const void *argument, struct reader *reader);

/* The securityLevel that a word names. */
int level_named(const char *word);

/* Whether the CONTEXT of an access line, which may end in "*", holds for this one. */
bool context_fits(const char *context, const char *wanted, bool as_prefix);

#endif
