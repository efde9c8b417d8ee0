/* The running datastore: an ietf-interfaces tree. An edit makes a new one. */
#ifndef IFYANG_YANG_RUNNING_H
#define IFYANG_YANG_RUNNING_H

#include "store/store.h"
#include "yang/edit.h"
#include "yang/schema.h"

struct running;

struct running *running_new(const struct schema *schema);
void running_free(struct running *running);

/*
 * The result of the edits in turn, which is yet to be validated; or NULL. A missing type is filled
 * in from the entry's kind, or else from the link of that name in `store`.
 */
struct running *running_edited(const struct running *running, const struct edit *edits,
                               size_t count, const struct store *store, struct error *error);

/* A failure is laid to a node of the edits that made it, if it can be. */
bool running_validate(struct running *running, const struct edit *edits, size_t count,
                      struct error *error);

/* A valid one as plain C; the caller frees it. */
struct config *running_config(const struct running *running);

/* Appends the content of running.json. */
void running_print(const struct running *running, struct buf *out);

#endif
