/* A configuration on its way into use. */
#include "txn/private.h"
#include "txn/rules.h"

struct journal txn_journal(struct txn *txn)
{
    return (struct journal){ &txn->host, .read_only = txn->read_only };
}

bool txn_check_lock(const struct txn *txn, bool candidate, unsigned session, enum error_tag tag,
                    struct error *error)
{
    unsigned holder = candidate ? txn->candidate.lock_holder : txn->lock_holder;

    if (!holder || holder == session)
        return true;
    error_format(
        error, tag,
        "NETCONF session %u has locked the %s; the lock ends when that session unlocks or closes",
        holder, candidate ? "candidate" : "configuration");
    error->session = holder;
    return false;
}

bool request_locate(const struct txn_request *request, struct error *error)
{
    if (!error->line && request->edit_count)
        error->line = edit_line(&request->edits[request->edit_count - 1], error);
    return false;
}

bool proposal_make(const struct txn *txn, const struct running *running,
                   const struct txn_request *request, struct proposal *proposal,
                   struct error *error)
{
    proposal->running =
        running_edited(running, request->edits, request->edit_count, txn->store, error);
    if (!proposal->running ||
        !running_validate(proposal->running, request->edits, request->edit_count, error))
        return false;
    proposal->config = running_config(proposal->running);
    return rules_check_alone(proposal->config, error) || request_locate(request, error);
}

void proposal_discard(struct proposal *proposal)
{
    running_free(proposal->running);
    config_free(proposal->config);
}

void proposal_adopt(struct txn *txn, struct proposal *proposal, const struct txn_request *request)
{
    bool has_failed = proposal->has_failed;

    if (txn->on_change)
        txn->on_change(txn->on_change_context, request->author,
                       (struct config_diff){ .from = txn->store->config, .to = proposal->config });
    candidate_before_change(txn);
    running_free(txn->running);
    txn->running = proposal->running;
    store_set_config(txn->store, proposal->config);
    *proposal = (struct proposal){ 0 };
    if (txn->watch)
        watch_configure(txn->watch, !has_failed);
    for (size_t i = 0; txn->on_commit && i < request->edit_count; i++)
        txn->on_commit(txn->on_commit_context, &request->edits[i]);
}
