/* Reads a datastore, or part of one, as a document. */
#ifndef IFYANG_YANG_QUERY_H
#define IFYANG_YANG_QUERY_H

#include "store/store.h"
#include "yang/running.h"

struct query {
    bool operational; /* or else running, which intended always equals */
    bool xml;
    bool with_origin;
    bool with_deprecated; /* /interfaces-state even if `xpath` does not name it */
    const char *xpath;    /* or NULL for /interfaces */
};

/* Whether the answer depends on a single link. If so, its name is stored. */
bool query_is_about_one(const struct query *query, char name[NAME_SIZE]);

/* Appends the answer. The store's samples are used as they are, so refresh them first. */
bool query_run(const struct query *query, const struct running *running, const struct store *store,
               struct buf *out, struct error *error);

#endif
