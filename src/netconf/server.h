/* One NETCONF session, as a client of the control socket with the rights of the logged-in user. */
#ifndef IFYANG_NETCONF_SERVER_H
#define IFYANG_NETCONF_SERVER_H

#include "netconf/filter.h"
#include "netconf/framing.h"
#include "protocol/client.h"
#include "yang/tree.h"

#define NOTIFICATION_NAMESPACE "urn:ietf:params:xml:ns:netconf:notification:1.0"

struct subscription {
    struct client events; /* its fd is -1 while there is none */
    struct element *request;
    struct filter filter;
};

struct server {
    const char *socket;
    struct schema *schema;
    char **capabilities;
    size_t capability_count;
    struct client daemon;
    uint32_t session_id;
    struct framing framing;
    struct subscription subscription;
    bool closed;
};

/* models.c */
bool models_open(struct server *server, struct error *error);
void models_close(struct server *server);
struct lyd_node *models_build_state(const struct server *server);   /* /netconf-state */
struct lyd_node *models_build_streams(const struct server *server); /* /netconf */

/* operations.c: appends the reply to framing.message, which is cut short if `too_big`. */
void operations_answer(struct server *server, bool too_big, struct buf *reply);

/*
 * Carries out an operation whose parameters have been checked. One that returns data appends the
 * content of <data> to `data`.
 */
typedef bool operation_fn(struct server *server, const struct element *operation, struct buf *data,
                          struct error *error);

/* read.c */
operation_fn run_get, run_get_config, run_get_data, run_get_schema;

/* write.c */
operation_fn run_edit_config, run_edit_data, run_copy_config, run_delete_config, run_validate;
operation_fn run_commit, run_cancel_commit, run_discard_changes;
operation_fn run_lock_or_unlock, run_close_session, run_kill_session;

/* notify.c */
operation_fn run_create_subscription;
void subscription_clear(struct subscription *subscription);

/*
 * Takes the next event without waiting, and appends its notification if it has one that passes the
 * filter. Fails with error->code ETIMEDOUT if there is none.
 */
bool subscription_next(struct server *server, struct buf *notification, struct error *error);

#endif
