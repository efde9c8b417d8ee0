#include "txn/private.h"
#include "txn/rules.h"
#include "util/alloc.h"
#include "util/log.h"
#include "yang/document.h"

static bool stage(struct txn *txn, const struct running *running, struct error *error)
{
    struct buf content = { 0 };
    bool ok;

    running_print(running, &content);
    ok = statedir_stage(txn->dir, &content, error);
    buf_free(&content);
    return ok;
}

static bool save(struct txn *txn, struct error *error)
{
    return stage(txn, txn->trial.base ? txn->trial.base : txn->running, error) &&
           statedir_commit(txn->dir, error);
}

/* Both files are on disk before any link carries the number, so a link without them means a loss.
 */
static bool ensure_owner(struct txn *txn, const struct config *config, struct error *error)
{
    size_t at = 0;

    while (at < config->count && !config_entry_creates(&config->entries[at]))
        at++;
    if (at == config->count)
        return true;
    if ((!statedir_has_file(txn->dir) && !save(txn, error)) ||
        (!statedir_owner(txn->dir) && !statedir_make_owner(txn->dir, error)))
        return false;
    kernel_set_owner(txn->kernel, statedir_owner(txn->dir));
    return true;
}

/* Starting empty would delete every link that we created. */
static bool check_not_lost(const struct txn *txn, struct error *error)
{
    if (statedir_has_file(txn->dir))
        return true;
    ROWS_FOREACH(link, &txn->store->rows) {
        if (link->info.ours)
            return error_set(error, ERROR_DATA_MISSING,
                             "%s is missing, but links that ifyangd created are not, such as %s; "
                             "restore the file, or write {} in it to delete them, or remove the "
                             "file \"owner\" beside it to leave them alone",
                             statedir_file(txn->dir), link->info.name);
    }
    return true;
}

static bool change_admin(struct journal *journal, const struct txn_request *request,
                         struct error *error)
{
    for (size_t i = 0; i < request->admin_count; i++) {
        if (!journal_set_admin(journal, request->admin[i].index, request->admin[i].up, error))
            return false;
    }
    return true;
}

/* What a request does, once it is known to be valid. */
struct plan {
    struct proposal next; /* empty if there are no edits */
    struct proposal base; /* for a SET while a change waits: the same for what running.json has */
    bool on_trial;        /* it waits to be confirmed, or joins a change that does */
    bool confirms;
};

static bool make_plan(const struct txn *txn, const struct txn_request *request, bool edits,
                      struct plan *plan, struct error *error)
{
    const struct terms *terms = &request->terms;
    bool beside = txn->trial.base && request->author.face == FACE_SNMP;

    plan->confirms = txn->trial.base && terms->settles && !terms->seconds;
    plan->on_trial = terms->seconds || (txn->trial.base && !beside && !plan->confirms);
    return !edits ||
           (proposal_make(txn, txn->running, request, &plan->next, error) &&
            (rules_check_changes(txn->store, plan->next.config, error) ||
             request_locate(request, error)) &&
            (!beside || proposal_make(txn, txn->trial.base, request, &plan->base, error)));
}

/* A change on trial is staged as well, to learn now whether it could be saved. */
static const struct running *to_be_staged(const struct txn *txn, const struct plan *plan,
                                          bool differs)
{
    if (plan->base.running)
        return plan->base.running;
    if (differs)
        return plan->next.running;
    return plan->confirms ? txn->running : NULL;
}

static bool carry_out(struct txn *txn, const struct txn_request *request, const struct plan *plan,
                      struct journal *journal, struct error *error)
{
    const struct config *config = plan->next.config ? plan->next.config : txn->store->config;
    bool differs =
        config_diff_next(&(struct config_diff){ .from = txn->store->config, .to = config });
    const struct running *staged = to_be_staged(txn, plan, differs);
    bool saves = staged && !plan->on_trial;
    bool ok;

    if (staged && !(ensure_owner(txn, config, error) && stage(txn, staged, error)))
        return false;
    ok = (!differs || reconcile_edit(journal, txn->store, config, error)) &&
         change_admin(journal, request, error) && (!saves || statedir_commit(txn->dir, error));
    if (staged && !(ok && saves))
        statedir_discard(txn->dir);
    if (!ok && !journal_undo(journal))
        error_format(error, ERROR_ROLLBACK_FAILED,
                     "%s; and some links could not be put back (see the daemon's log)",
                     error->message);
    return ok || request_locate(request, error);
}

static void keep_beside_trial(struct txn *txn, const struct txn_request *request, struct plan *plan)
{
    struct trial *trial = &txn->trial;
    struct proposal old = { trial->base, trial->base_config };

    for (size_t i = 0; i < request->admin_count; i++)
        trial_note_set(txn, request->admin[i]);
    if (!plan->base.running)
        return;
    trial->base = plan->base.running;
    trial->base_config = plan->base.config;
    store_set_saved(txn->store, trial->base_config);
    plan->base = old;
}

static void conclude(struct txn *txn, const struct txn_request *request, struct plan *plan,
                     struct journal *journal)
{
    struct buf who = { 0 };

    if (plan->confirms) {
        trial_end(txn);
        audit_name(request->author, &who);
        log_info("%s confirmed the change", who.data);
        buf_free(&who);
    } else if (plan->on_trial) {
        trial_extend(txn, request, journal);
    } else if (txn->trial.base) {
        keep_beside_trial(txn, request, plan);
    }
    journal_keep(journal);
    audit_change(txn, request, plan->next.config ? plan->next.config : txn->store->config);
    if (plan->next.running)
        proposal_adopt(txn, &plan->next, request);
}

/* `ifyangctl confirm` is not held off by a lock: it changes nothing in running. */
static bool is_allowed(const struct txn *txn, const struct txn_request *request, bool edits,
                       struct error *error)
{
    bool is_commit = request->terms.settles && request->author.face == FACE_NETCONF;

    return (request->past_lock || !(edits || is_commit || request->terms.seconds) ||
            txn_check_lock(txn, false, request->author.session, ERROR_IN_USE, error)) &&
           trial_admits(txn, request, error);
}

bool txn_commit(struct txn *txn, const struct txn_request *request, struct error *error)
{
    bool edits = request->edit_count > 1 || (request->edit_count && !edit_is_empty(request->edits));
    struct plan plan = { 0 };
    bool ok = (request->test_only || is_allowed(txn, request, edits, error)) &&
              make_plan(txn, request, edits, &plan, error);

    if (ok && !request->test_only) {
        struct journal journal = plan.on_trial ? trial_journal(txn) : txn_journal(txn);

        ok = carry_out(txn, request, &plan, &journal, error);
        if (ok)
            conclude(txn, request, &plan, &journal);
        else if (plan.on_trial)
            trial_withdraw(txn);
        /* Only now, so that the notifications which we caused follow the new configuration. */
        kernel_catch_up(txn->kernel);
    }
    proposal_discard(&plan.next);
    proposal_discard(&plan.base);
    return ok;
}

/* A type that was filled in from a link is stored, or the file would not load without the link. */
static void store_filled_types(struct txn *txn, const struct edit *edit)
{
    struct error error;

    if (!edit_always_gives(edit, "type") && !save(txn, &error))
        log_warning("%s", error.message);
}

bool txn_load(struct txn *txn, bool test_only, struct error *error)
{
    struct journal journal = txn_journal(txn);
    struct edit edit;
    struct txn_request request = { &edit, 1, .author.face = FACE_FILE };
    struct proposal proposal = { 0 };
    struct buf content = { 0 };
    bool again = txn->running;
    bool ok;

    edit_init(&edit, txn->schema, EDIT_REPLACE);
    if (!again)
        txn->running = running_new(txn->schema);
    ok = check_not_lost(txn, error) && statedir_read(txn->dir, &content, error) &&
         document_read(buf_text(&content), content.length, 0, &edit, error) &&
         proposal_make(txn, txn->running, &request, &proposal, error) &&
         (test_only || ensure_owner(txn, proposal.config, error));
    if (ok && !test_only) {
        statedir_accept(txn->dir);
        reconcile_load(&journal, txn->store, txn->store->config, proposal.config, false);
        journal_keep(&journal);
        if (again)
            audit_change(txn, &request, proposal.config);
        proposal_adopt(txn, &proposal, &request);
        store_filled_types(txn, &edit);
        kernel_catch_up(txn->kernel);
    }
    proposal_discard(&proposal);
    edit_clear(&edit);
    buf_free(&content);
    return ok;
}

void txn_reapply(struct txn *txn)
{
    struct journal journal = txn_journal(txn);

    reconcile_load(&journal, txn->store, &(struct config){ 0 }, txn->store->config, false);
    journal_keep(&journal);
}

/* What is done to a link for an entry that waits to be confirmed is undone with that. */
bool txn_follow(void *context, const struct sighting *sightings, size_t count)
{
    struct txn *txn = context;
    struct trial *trial = &txn->trial;
    struct journal lasting = txn_journal(txn);
    struct journal tentative = trial_journal(txn);
    size_t first = trial->sighting_count;
    struct sighting *others = NULL;
    size_t other_count = 0;
    bool ok;

    for (const struct sighting *at = sightings; at < sightings + count; at++) {
        if (trial->base && !config_entry_equal(config_find(trial->base_config, at->name),
                                               config_find(txn->store->config, at->name)))
            *APPEND(trial->sightings, trial->sighting_count) = *at;
        else
            *APPEND(others, other_count) = *at;
    }
    ok = reconcile_follow(&lasting, txn->store, others, other_count);
    if (trial->sighting_count > first)
        ok &= reconcile_follow(&tentative, txn->store, trial->sightings + first,
                               trial->sighting_count - first);
    journal_move(&tentative, &trial->journal);
    journal_keep(&lasting);
    free(others);
    return ok;
}
