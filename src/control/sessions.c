/* NETCONF's sessions and locks. */
#include "control/private.h"
#include "util/log.h"

bool command_session(struct peer *peer, const struct message *request, struct buf *body,
                     struct error *error)
{
    peer->in_session = true;
    buf_printf(body, "%u", peer->id);
    return true;
}

bool command_leave(struct peer *peer, const struct message *request, struct buf *body,
                   struct error *error)
{
    txn_end_session(peer->control->txn, peer->id);
    return true;
}

bool command_lock(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    return txn_lock(peer->control->txn, wire_flag(request, "candidate"), peer->id, error);
}

bool command_unlock(struct peer *peer, const struct message *request, struct buf *body,
                    struct error *error)
{
    return txn_unlock(peer->control->txn, wire_flag(request, "candidate"), peer->id, error);
}

bool command_kill(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    unsigned id = wire_number(request, "session");
    struct peer *other;

    if (id == peer->id)
        return error_set(error, ERROR_INVALID_VALUE,
                         "a session cannot kill itself; use close-session");
    TAILQ_FOREACH(other, &peer->control->peers, in_control) {
        if (other->id == id && other->in_session) {
            log_info("user %u ended NETCONF session %u", peer->uid, id);
            txn_end_session(peer->control->txn, id);
            peer_end_session(other);
            return true;
        }
    }
    return error_set(error, ERROR_INVALID_VALUE, "there is no session %u", id);
}
