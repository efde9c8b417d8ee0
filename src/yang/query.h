/* Reads a datastore, or part of one, as a document. */
#ifndef IFYANG_YANG_QUERY_H
#define IFYANG_YANG_QUERY_H

#include "yang/operational.h"
#include "yang/running.h"

enum query_source {
    QUERY_RUNNING, /* which intended always equals */
    QUERY_OPERATIONAL,
    QUERY_COMBINED, /* running together with all state, as NETCONF's <get> has it */
};

struct query {
    enum query_source source;
    bool xml;
    bool with_origin;
    bool with_deprecated; /* /interfaces-state even if `xpath` does not name it */
    const char *xpath;    /* or NULL for /interfaces */
    struct selection only;
    const struct ip_table *ip; /* of those links, unless it is for running */
    explain_fn *explain;
};

/* Appends the answer. The store's samples are used as they are, so refresh them first. */
bool query_run(const struct query *query, const struct running *running, const struct store *store,
               struct buf *out, struct error *error);

#endif
