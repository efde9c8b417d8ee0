/* One NETCONF session, as a client of the control socket with the rights of the logged-in user. */
#ifndef IFYANG_NETCONF_SERVER_H
#define IFYANG_NETCONF_SERVER_H

#include "netconf/element.h"
#include "netconf/framing.h"
#include "protocol/client.h"
#include "yang/tree.h"

struct server {
    struct schema *schema;
    char **capabilities;
    size_t capability_count;
    struct client daemon;
    uint32_t session_id;
    struct framing framing;
    bool closed;
};

/* models.c */
bool models_open(struct server *server, struct error *error);
void models_close(struct server *server);
struct lyd_node *models_build_state(const struct server *server); /* /netconf-state */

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
operation_fn run_lock, run_unlock, run_close_session, run_kill_session;

#endif
