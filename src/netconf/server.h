/* One NETCONF session, as a client of the control socket with the rights of the logged-in user. */
#ifndef IFYANG_NETCONF_SERVER_H
#define IFYANG_NETCONF_SERVER_H

#include "protocol/client.h"
#include "yang/sax.h"
#include "yang/tree.h"

struct server {
    struct schema *schema;   /* what we serve */
    struct schema *protocol; /* what requests are parsed with; see models.c */
    char **capabilities;
    size_t capability_count;
    struct client daemon;
    uint32_t session_id;
};

/* Carries out an RPC. One that returns data appends the content of <data> to `data`. */
typedef bool operation_fn(struct server *server, const struct lyd_node *rpc, struct buf *data,
                          struct error *error);

/* read.c */
operation_fn run_get, run_get_config, run_get_data, run_get_schema;

/* write.c */
operation_fn run_edit_config, run_edit_data, run_copy_config, run_validate;
operation_fn run_lock, run_unlock, run_kill_session;

/* models.c */
bool models_open(struct server *server, struct error *error);
void models_close(struct server *server);
struct lyd_node *models_build_state(const struct server *server); /* /netconf-state */

/* subtree.c: tree_keep for each node that a subtree filter selects (RFC 6241 section 6). */
void subtree_keep(const struct lyd_node *filters, struct lyd_node *siblings, unsigned depth);

/* rpc.c */
const struct lyd_node *rpc_child(const struct lyd_node *parent, const char *name);
const char *rpc_value(const struct lyd_node *parent, const char *name); /* or NULL */
const struct lyd_node *rpc_content(const struct lyd_node *any);         /* of anyxml or anydata */

/* The datastore that a <source> or <target> names, such as "running"; or "config" or "url". */
const char *rpc_datastore(const struct lyd_node *rpc, const char *parameter);
bool rpc_require_running(const char *datastore, struct error *error);

void xml_escape(struct buf *out, const char *text);
struct lyd_node *rpc_error_build(const struct server *server, const struct error *error);

#endif
