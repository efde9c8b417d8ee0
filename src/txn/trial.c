/*
 * A change that waits to be confirmed (RFC 6241 section 8.4). running.json keeps what was there
 * before, so a reboot undoes it by itself. Its kernel steps are kept in a journal, and in a file
 * for the ifyangd that follows a crash.
 */
#include "reconcile/undo.h"
#include "txn/private.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

static void remember_set(struct txn *txn, struct admin_change change)
{
    struct trial *trial = &txn->trial;
    size_t at = 0;

    while (at < trial->admin_count && trial->admin[at].index != change.index)
        at++;
    *(at < trial->admin_count ? &trial->admin[at] : APPEND(trial->admin, trial->admin_count)) =
        change;
}

void trial_note_set(struct txn *txn, struct admin_change change)
{
    remember_set(txn, change);
    undofile_note_set(txn, change);
}

static void repeat_sets(struct journal *journal, const struct trial *trial)
{
    struct error error;

    for (size_t i = 0; i < trial->admin_count; i++) {
        if (!journal_set_admin(journal, trial->admin[i].index, trial->admin[i].up, &error))
            log_warning("cannot keep a SET of ifAdminStatus: %s", error.message);
    }
}

void trial_recover(struct txn *txn)
{
    struct journal journal = txn_journal(txn);

    if (undofile_read(txn, &journal, remember_set)) {
        log_warning("undoing the change that was not finished or not confirmed when ifyangd died");
        undo_journal(&journal);
        repeat_sets(&journal, &txn->trial);
        notes_finish(&txn->host.notes, NULL);
        kernel_catch_up(txn->kernel);
    }
    journal_clear(&journal);
    trial_end(txn);
}

static bool refuse_other(const struct trial *trial, const struct txn_request *request,
                         struct error *error)
{
    const char *cure = "`ifyangctl confirm` keeps it and `ifyangctl cancel` undoes it";

    if (request->author.face == FACE_NETCONF && trial->persist && request->confirm.about_trial)
        cure = "give its <persist-id>";
    if (trial->owner.face == FACE_NETCONF)
        error_format(error, ERROR_IN_USE,
                     "a commit of NETCONF session %u waits to be confirmed; %s",
                     trial->owner.session, cure);
    else
        error_format(error, ERROR_IN_USE, "a change made with --confirm waits to be confirmed; %s",
                     cure);
    error->session = trial->owner.face == FACE_NETCONF ? trial->owner.session : 0;
    return false;
}

/* Others' edits are refused, since the undo would lose them. A SET goes into both configurations.
 */
bool trial_admits(const struct txn *txn, const struct txn_request *request, struct error *error)
{
    const struct trial *trial = &txn->trial;
    const struct confirm_options *confirm = &request->confirm;

    if (confirm->persist_id && text_equal(confirm->persist_id, trial->persist))
        return true;
    if (confirm->persist_id)
        return error_invalid(error, NULL, "persist-id",
                             "no commit with this <persist> waits to be confirmed");
    if (!trial->base || request->author.face == FACE_SNMP)
        return true;
    if (request->author.face == FACE_CTL
            ? confirm->about_trial || (confirm->seconds && trial->owner.face == FACE_CTL)
            : request->author.session == trial->owner.session &&
                  !(trial->persist && confirm->about_trial))
        return true;
    return refuse_other(trial, request, error);
}

static void on_timeout(struct ev_loop *loop, ev_timer *watcher, int events)
{
    trial_abandon(watcher->data, "its time is up");
}

void trial_extend(struct txn *txn, const struct txn_request *request, struct journal *journal)
{
    struct trial *trial = &txn->trial;
    struct error ignored;

    if (!trial->base) {
        trial->base = allocated(running_edited(txn->running, NULL, 0, NULL, &ignored));
        trial->base_config = running_config(trial->base);
        store_set_saved(txn->store, trial->base_config);
        trial->journal = txn_journal(txn);
        ev_timer_init(&trial->timeout, on_timeout, 0, 0);
        trial->timeout.data = txn;
    }
    journal_move(journal, &trial->journal);
    if (!request->confirm.seconds)
        return;
    trial->owner = request->author;
    if (request->confirm.persist) {
        free(trial->persist);
        trial->persist = xstrdup(request->confirm.persist);
    }
    ev_now_update(txn->loop); /* the change may have taken long */
    trial->timeout.repeat = request->confirm.seconds;
    ev_timer_again(txn->loop, &trial->timeout);
}

void trial_end(struct txn *txn)
{
    struct trial *trial = &txn->trial;

    undofile_remove(txn);
    ev_timer_stop(txn->loop, &trial->timeout);
    journal_clear(&trial->journal);
    store_set_saved(txn->store, NULL);
    running_free(trial->base);
    config_free(trial->base_config);
    free(trial->persist);
    free(trial->admin);
    *trial = (struct trial){ 0 };
}

/* Returns whether nothing is lost. */
static bool undo(struct txn *txn, struct author author, struct buf *notes)
{
    struct trial *trial = &txn->trial;
    struct proposal base = { trial->base, .config = trial->base_config };
    struct txn_request request = { .author = author };
    struct journal journal = txn_journal(txn);
    bool whole;

    trial->base = NULL;
    trial->base_config = NULL;
    kernel_catch_up(txn->kernel);
    tell_links(&trial->journal, notes);
    undo_journal(&trial->journal);
    undofile_remove(txn);
    whole = !txn->host.notes.count[NOTE_LOSS];
    notes_finish(&txn->host.notes, notes);
    audit_change(txn, &request, base.config);
    proposal_adopt(txn, &base, &request);
    candidate_after_undo(txn, author);
    kernel_catch_up(txn->kernel);
    watch_end_trial(txn->watch, true);
    repeat_sets(&journal, trial);
    journal_clear(&journal);
    trial_end(txn);
    kernel_catch_up(txn->kernel);
    return whole;
}

void trial_abandon(struct txn *txn, const char *why)
{
    if (!txn->trial.base)
        return;
    log_warning("undoing the change that was not confirmed: %s", why);
    undo(txn, (struct author){ .face = FACE_DAEMON }, NULL);
}

bool trial_cancel(struct txn *txn, struct author author, const char *persist_id, struct buf *notes,
                  bool *whole, struct error *error)
{
    struct txn_request request = { .author = author,
                                   .confirm = { .about_trial = true, .persist_id = persist_id } };

    if (!trial_admits(txn, &request, error) ||
        (author.face == FACE_NETCONF &&
         !txn_check_lock(txn, false, author.session, ERROR_IN_USE, error)))
        return false;
    if (!txn->trial.base)
        return error_set(error, ERROR_OPERATION_FAILED, "no change waits to be confirmed");
    log_info("undoing the change that was not confirmed: it was cancelled");
    *whole = undo(txn, author, notes);
    return true;
}
