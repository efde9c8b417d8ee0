#include <string.h>

#include "reconcile/undo.h"
#include "txn/private.h"
#include "txn/rules.h"
#include "util/log.h"
#include "yang/named.h"

static bool stage(struct txn *txn, const struct running *running, struct error *error)
{
    struct buf content = { 0 };
    bool ok;

    running_print(running, &content);
    ok = statedir_stage(txn->dir, &content, error);
    buf_free(&content);
    return ok;
}

bool txn_save(struct txn *txn, struct error *error)
{
    return stage(txn, txn->trial.base ? txn->trial.base : txn->running, error) &&
           statedir_commit(txn->dir, error);
}

/* Both files are on disk before any link carries the number, so a link without them means a loss.
 */
bool txn_ensure_owner(struct txn *txn, const struct config *config, struct error *error)
{
    size_t at = 0;

    while (at < config->count && !config_entry_creates(&config->entries[at]))
        at++;
    if (at == config->count)
        return true;
    if ((!statedir_has_file(txn->dir) && !txn_save(txn, error)) ||
        (!statedir_owner(txn->dir) && !statedir_make_owner(txn->dir, error)))
        return false;
    kernel_set_owner(txn->kernel, statedir_owner(txn->dir));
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
    const struct confirm_options *confirm = &request->confirm;
    bool beside = txn->trial.base && request->author.face == FACE_SNMP;

    plan->confirms = txn->trial.base && confirm->about_trial && !confirm->seconds;
    plan->on_trial = confirm->seconds || (txn->trial.base && !beside && !plan->confirms);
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

static bool change_links(struct txn *txn, const struct txn_request *request,
                         const struct config *config, bool differs, struct journal *journal,
                         struct error *error)
{
    struct config_named *named = named_find(request->edits, request->edit_count, config);
    bool ok = ((!differs && !named) || reconcile_edit(journal, config, named, error)) &&
              change_admin(journal, request, error);

    config_named_free(named, config);
    if (ok && request->give_back)
        undo_losses(&txn->host, request->give_back);
    return ok;
}

/* Adds to the error what is not as it was. */
static void roll_back(struct txn *txn, struct journal *journal, struct error *error)
{
    struct notes *notes = &txn->host.notes;
    struct buf lines = { 0 };
    bool is_followed = journal->recorder;
    bool whole;

    notes_finish(notes, NULL);
    undo_journal(journal);
    if (is_followed)
        undofile_withdraw(txn);
    whole = !notes->count[NOTE_LOSS];
    notes_finish(notes, &lines);
    for (char *rest = lines.data, *line; (line = strsep(&rest, "\n")) && *line;)
        error_append(error, "; %s%s",
                     line == lines.data ? "after the undo, as ifyangd's log says too, " : "", line);
    if (!whole)
        error->tag = ERROR_ROLLBACK_FAILED;
    buf_free(&lines);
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

    if (staged && !(txn_ensure_owner(txn, config, error) && stage(txn, staged, error)))
        return false;
    /* A SET of ifAdminStatus must work on a full disk, and stores nothing that a crash could lose.
     */
    if (plan->on_trial || (saves && request->author.face != FACE_SNMP))
        undofile_follow(txn, journal, plan->on_trial);
    ok = change_links(txn, request, config, differs, journal, error);
    if (ok && saves && journal->recorder)
        undofile_note_saving(txn);
    ok = ok && (!saves || statedir_commit(txn->dir, error));
    if (!ok)
        roll_back(txn, journal, error);
    if (staged && !(ok && saves))
        statedir_discard(txn->dir);
    return ok || request_locate(request, error);
}

static void keep_beside_trial(struct txn *txn, const struct txn_request *request, struct plan *plan)
{
    struct trial *trial = &txn->trial;
    struct proposal old = { trial->base, .config = trial->base_config };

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

    if (!plan->on_trial)
        journal->recorder = NULL;
    journal_close(journal);
    tell_links(journal, request->notes);
    tell_cut_off(journal);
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
    if (request->losses)
        inventory_merge(request->losses, &journal->losses);
    journal_clear(journal);
    if (!txn->trial.base && txn->undo_file.length)
        undofile_remove(txn);
    notes_finish(&txn->host.notes, request->notes);
    audit_change(txn, request, plan->next.config ? plan->next.config : txn->store->config);
    if (plan->next.running)
        proposal_adopt(txn, &plan->next, request);
    if (plan->confirms)
        watch_end_trial(txn->watch, false);
}

/* `ifyangctl confirm` is not held off by a lock: it changes nothing in running. */
static bool is_allowed(const struct txn *txn, const struct txn_request *request, bool edits,
                       struct error *error)
{
    bool is_commit = request->confirm.about_trial && request->author.face == FACE_NETCONF;

    return (request->past_lock || !(edits || is_commit || request->confirm.seconds) ||
            txn_check_lock(txn, false, request->author.session, ERROR_IN_USE, error)) &&
           trial_admits(txn, request, error);
}

bool txn_commit(struct txn *txn, const struct txn_request *request, struct error *error)
{
    bool edits = request->edit_count > 1 || (request->edit_count && !edit_is_empty(request->edits));
    struct plan plan = { 0 };
    bool ok = txn_check_loaded(txn, error) &&
              (request->test_only || is_allowed(txn, request, edits, error)) &&
              make_plan(txn, request, edits, &plan, error);

    if (ok && !request->test_only) {
        struct journal journal = txn_journal(txn);

        journal.undoable = true;
        ok = carry_out(txn, request, &plan, &journal, error);
        if (ok)
            conclude(txn, request, &plan, &journal);
        /* Only now, so that the notifications which we caused follow the new configuration. */
        kernel_catch_up(txn->kernel);
        keys_clear(&txn->host.undone);
    }
    proposal_discard(&plan.next);
    proposal_discard(&plan.base);
    return ok;
}
