/* An SNMPv3 user, from its createUser line or the usmUser line that snmpd has made of that. */
#ifndef IFYANG_DOCTOR_USER_H
#define IFYANG_DOCTOR_USER_H

#include "doctor/conf.h"
#include "util/buf.h"
#include "util/netsnmp.h"

struct user {
    const struct line *line;
    const char *name;
    int level; /* the highest securityLevel that it has keys for */

    /* Names and passphrases, or if `is_localized`, OIDs and keys. */
    const char *auth_protocol, *auth_secret;
    const char *priv_protocol, *priv_secret;
    bool is_localized;
    bool is_plain; /* its line has no option, so the members above are all there is to it */
};

bool user_find(const struct conf *conf, const char *name, struct user *user);

/* Appends the octets of a word of a usmUser line, which snmpd may have spelt in hex. */
void user_decode(const char *word, struct buf *out);

#endif
