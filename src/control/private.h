/* What the files of the serving end share behind control.h. */
#ifndef IFYANG_CONTROL_PRIVATE_H
#define IFYANG_CONTROL_PRIVATE_H

#include <jansson.h>

#include "control/control.h"
#include "protocol/wire.h"

struct peer;

/* Appends the reply's body, or fails. */
typedef bool command_fn(struct peer *peer, const struct message *request, struct buf *body,
                        struct error *error);

/* How far the loop has got in work that it does a little at a time. */
struct slice {
    int64_t next; /* 0 at first */
    instant end;
};

/*
 * Fetches the samples that a request will need, until the slice ends. Returns whether that was all.
 * `request` is NULL if it is too long for the loop to read, and so may be about any link.
 */
typedef bool prepare_fn(struct store *store, const struct message *request, struct slice *slice);

/* For trusted callers, and as many again for the rest. */
#define MAX_RUNNING 8

/* The place of one child. A child that was killed keeps it until it has gone. */
struct slot {
    struct control *control;
    struct peer *peer;   /* NULL if there is none, or it has left */
    pid_t pid;           /* 0 if there is no child */
    unsigned memory_mib; /* what the child may take */
    ev_io output;
    ev_timer exit_poll; /* once the output has ended */
};

/* A request that runs in a child process. */
struct job {
    command_fn *run;     /* NULL if there is none */
    prepare_fn *prepare; /* or NULL */
    struct slice slice;
    struct slot *slot; /* NULL while it waits for one */
    struct buf reply;
};

/* One connection. */
struct peer {
    struct control *control;
    TAILQ_ENTRY(peer) in_control;
    TAILQ_ENTRY(peer) in_queue;
    bool queued;
    unsigned id; /* also its NETCONF session-id */
    uid_t uid;
    bool trusted;

    ev_io readable, writable;
    struct buf in; /* starts with the request under way */
    struct buf out;
    size_t out_at;
    bool closing; /* once `out` is sent */
    struct job job;

    bool in_session;
    bool monitoring;
    bool hears_commits; /* as well, for a NETCONF subscription */
    uint64_t events_lost;
    bool holds_pages; /* and has not been told that they are outdated */
};

struct control {
    struct ev_loop *loop;
    char *path;
    gid_t group;
    struct txn *txn;
    struct snmp *snmp;
    struct store_observer observer;

    ev_io listening;
    ev_timer resume;
    TAILQ_HEAD(, peer) peers; /* the longest silent first */
    size_t peer_count;
    TAILQ_HEAD(, peer) queue; /* those that the loop has work for */
    ev_check turn;
    ev_idle busy;                      /* keeps the loop from sleeping while any are queued */
    struct slot slots[2][MAX_RUNNING]; /* by trust */
    unsigned last_id;
    uint64_t pages;
    bool can_save; /* as of the last `status`; if not, `cannot_save` says why */
    struct error cannot_save;
};

/* Each file calls only those before it here. */

/* peer.c */
void peer_identify(struct peer *peer, int fd);

/* Puts it at the end of the queue, unless it is in there; or takes it out. */
void peer_enqueue(struct peer *peer);
void peer_dequeue(struct peer *peer);

/* Takes the first out of the queue, or returns NULL. */
struct peer *peer_take_next(struct control *control);

/* Writes what the socket takes at once. Returns false if the caller has gone. */
bool peer_flush(struct peer *peer);

/* Queues a message with one field. It is written at the next turn, or once 64 KiB have gathered. */
void peer_post(struct peer *peer, const char *key, const void *data, size_t length);

/* The same, and flushes. */
void peer_send(struct peer *peer, const char *key, const void *data, size_t length);

/* The request at the head of `in` is done, and `reply` is its whole message. */
void peer_finish(struct peer *peer, struct buf *reply);

/* Hangs up. No more is served, and the loop frees the peer at its next turn. */
void peer_end_session(struct peer *peer);

/* Each appends a whole message. */
void reply_make(command_fn *run, struct peer *peer, const struct message *request,
                struct buf *reply);
void reply_put_error(struct buf *reply, const struct error *error);

/* job.c */
void job_submit(struct peer *peer, command_fn *run, prepare_fn *prepare);

/* For a job whose turn in the queue has come: prepares it until `end`, and once that is done starts
 * its child. */
void job_advance(struct peer *peer, instant end);

void job_cancel(struct peer *peer);

/* Waits for the children of cancelled jobs. */
void job_reap_all(struct control *control);

/* view.c */
json_t *view_describe(const struct txn *txn, const struct link *link);
void view_add_detail(json_t *object, const struct txn *txn, const struct link *link);

/* unapplied.c */
void unapplied_explain(const struct store *store, const struct config_entry *entry,
                       struct buf *reason);

/* Appends why it is not in effect, or which ports it still lacks; or nothing. */
void unapplied_describe(const struct store *store, const struct config_entry *entry,
                        struct buf *reason);

/* Adds the entry, unless all of it is in effect. */
void unapplied_list(json_t *list, const struct store *store, const struct config_entry *entry);

/* drift.c: an object for each value, for the links of these indexes. It waits for the kernel if one
 * of the links has IP. */
json_t *drift_list(struct txn *txn, const int *links, size_t count);

/* show.c */
command_fn command_show, command_traffic, command_select;
prepare_fn show_prepare, traffic_prepare;

/* A prepare_fn that calls `refresh` for each link that the request selects. */
bool refresh_selected(struct store *store, const struct message *request, struct slice *slice,
                      void (*refresh)(struct store *store, struct link *link));

/* status.c */
command_fn command_status;
bool status_asks_kernel(const struct store *store);

/* Comes first, on the loop, since a child has no descriptor of the state folder. */
void status_check_storage(struct control *control);

/* reads.c */
command_fn command_get;
prepare_fn reads_prepare_get;

/* writes.c */
command_fn command_edit, command_validate, command_set, command_unset;
command_fn command_commit, command_discard, command_confirm, command_cancel;

/* With the confirm options that the request has. `edit` may be NULL, and `notes` is as in
 * txn_request. */
bool writes_commit(struct peer *peer, const struct message *request, const struct edit *edit,
                   struct buf *notes, struct error *error);

/* sessions.c */
command_fn command_session, command_leave, command_lock, command_unlock, command_kill;

/* import.c */
command_fn command_import;

/* events.c */
command_fn command_monitor, command_page;
void events_broadcast(void *context, const struct store_event *event);
void events_announce_commit(void *context, struct author author, struct config_diff diff);
void events_outdate_pages(struct control *control);
void events_report_loss(struct peer *peer);

/* commands.c. Returns false if the request became a job, and has no reply yet. */
bool command_dispatch(struct peer *peer, const struct message *request, struct buf *reply);

/* serve.c */
void serve_start(struct control *control);
void serve_stop(struct control *control); /* closes all connections */
void serve_accept(struct control *control, int fd);

#endif
