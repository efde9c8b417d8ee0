/* Who may read what, by the access lines of snmpd.conf(5). */
#ifndef IFYANG_DOCTOR_VACM_H
#define IFYANG_DOCTOR_VACM_H

#include "doctor/objects.h"
#include "doctor/reader.h"

/* A line that lets someone read. With neither a view nor a root, that is everything. */
struct grant {
    const struct line *line;
    const char *view;
    const char *root;
    struct subject subject;
};

/* Moves to the next one that holds for someone in this context. Start with a zeroed one. */
bool grant_next(const struct conf *conf, const char *context, struct grant *grant);

/* Whether it shows any instance of the subtree. If not, `excluder` may be a view line to blame. */
bool grant_shows(const struct conf *conf, const struct grant *grant,
                 const struct mib_subtree *subtree, const struct line **excluder);

/* Whether to widen it would let someone write more. */
bool grant_also_writes(const struct conf *conf, const struct grant *grant);

/* Whether any line lets anyone write anything. */
bool conf_has_writers(const struct conf *conf);

#endif
