/*
 * A change that waits to be confirmed (RFC 6241 section 8.4). running.json keeps what was there
 * before, so a reboot undoes it by itself. Its kernel steps are kept in a journal, and in a file
 * for the ifyangd that follows a crash.
 */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "txn/private.h"
#include "util/alloc.h"
#include "util/boot.h"
#include "util/log.h"
#include "util/text.h"

/* The file's first line, which tells whether its steps are ours to read. */
static void add_heading(struct buf *out)
{
    char boot[64];

    boot_read_id(boot, sizeof boot);
    buf_printf(out, "ifyangd " IFYANG_VERSION " %zu; %s %" PRIu64 "\n", sizeof(struct step), boot,
               boot_namespace());
}

static bool write_step(void *context, const struct step *step, struct error *error)
{
    struct txn *txn = context;
    struct buf bytes = { 0 };
    bool ok = txn->trial.file_length || statedir_create(txn->dir, SCRATCH_UNDO);

    if (!txn->trial.file_length)
        add_heading(&bytes);
    step_write(step, &bytes);
    ok = (ok && statedir_append(txn->dir, SCRATCH_UNDO, &bytes)) ||
         error_system(error, errno, "cannot note in the state folder how to undo the change");
    txn->trial.file_length += ok ? bytes.length : 0;
    buf_free(&bytes);
    return ok;
}

struct journal trial_journal(struct txn *txn)
{
    struct journal journal = txn_journal(txn);

    txn->trial.file_length_before = txn->trial.file_length;
    journal.witness = write_step;
    journal.context = txn;
    return journal;
}

void trial_withdraw(struct txn *txn)
{
    struct trial *trial = &txn->trial;

    if (!trial->base) {
        trial_end(txn);
        return;
    }
    trial->file_length = trial->file_length_before;
    statedir_truncate(txn->dir, SCRATCH_UNDO, trial->file_length);
}

static void remember_set(struct trial *trial, struct admin_change change)
{
    size_t at = 0;

    while (at < trial->admin_count && trial->admin[at].index != change.index)
        at++;
    *(at < trial->admin_count ? &trial->admin[at] : APPEND(trial->admin, trial->admin_count)) =
        change;
}

void trial_note_set(struct txn *txn, struct admin_change change)
{
    struct step step = {
        STEP_ADMIN_SET, .before = { .index = change.index, .kind = kinds, .admin_up = change.up }
    };
    struct error error;

    remember_set(&txn->trial, change);
    if (!write_step(txn, &step, &error))
        log_warning("%s", error.message);
}

static void repeat_sets(struct journal *journal, const struct trial *trial)
{
    struct error error;

    for (size_t i = 0; i < trial->admin_count; i++) {
        if (!journal_set_admin(journal, trial->admin[i].index, trial->admin[i].up, &error))
            log_warning("cannot keep a SET of ifAdminStatus: %s", error.message);
    }
}

static void replay(struct txn *txn, const struct buf *content, size_t at)
{
    struct journal journal = txn_journal(txn);
    struct step step;

    log_warning("undoing the change that was not confirmed before ifyangd died");
    while (step_read(content, &at, &step)) {
        if (step.type == STEP_ADMIN_SET)
            remember_set(&txn->trial,
                         (struct admin_change){ step.before.index, step.before.admin_up });
        *APPEND(journal.steps, journal.count) = step;
    }
    journal_undo(&journal);
    repeat_sets(&journal, &txn->trial);
    journal_keep(&journal);
    kernel_catch_up(txn->kernel);
}

void trial_recover(struct txn *txn)
{
    struct buf heading = { 0 };
    struct buf content = { 0 };
    struct error error;

    add_heading(&heading);
    statedir_read_scratch(txn->dir, SCRATCH_UNDO, &content, &error);
    if (strncmp(buf_text(&content), heading.data, heading.length) == 0)
        replay(txn, &content, heading.length);
    else if (strstr(buf_text(&content), strchr(heading.data, ';')))
        log_warning("another version of ifyangd died with a change that was not confirmed; only "
                    "what the configuration says is put back");
    trial_end(txn);
    buf_free(&heading);
    buf_free(&content);
}

static bool refuse_other(const struct trial *trial, const struct txn_request *request,
                         struct error *error)
{
    const char *cure = "`ifyangctl confirm` keeps it and `ifyangctl cancel` undoes it";

    if (request->author.face == FACE_NETCONF && trial->persist && request->terms.settles)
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
    const struct terms *terms = &request->terms;

    if (terms->persist_id && text_equal(terms->persist_id, trial->persist))
        return true;
    if (terms->persist_id)
        return error_invalid(error, NULL, "persist-id",
                             "no commit with this <persist> waits to be confirmed");
    if (!trial->base || request->author.face == FACE_SNMP)
        return true;
    if (request->author.face == FACE_CTL
            ? terms->settles || (terms->seconds && trial->owner.face == FACE_CTL)
            : request->author.session == trial->owner.session &&
                  !(trial->persist && terms->settles))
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
    if (!request->terms.seconds)
        return;
    trial->owner = request->author;
    if (request->terms.persist) {
        free(trial->persist);
        trial->persist = xstrdup(request->terms.persist);
    }
    ev_now_update(txn->loop); /* the change may have taken long */
    trial->timeout.repeat = request->terms.seconds;
    ev_timer_again(txn->loop, &trial->timeout);
}

void trial_end(struct txn *txn)
{
    struct trial *trial = &txn->trial;

    statedir_remove(txn->dir, SCRATCH_UNDO);
    ev_timer_stop(txn->loop, &trial->timeout);
    journal_keep(&trial->journal);
    store_set_saved(txn->store, NULL);
    running_free(trial->base);
    config_free(trial->base_config);
    free(trial->persist);
    free(trial->admin);
    free(trial->sightings);
    *trial = (struct trial){ 0 };
}

/* The journal gives back what the configuration does not know of, and then that is made to hold. */
static bool undo(struct txn *txn, struct author author)
{
    struct trial *trial = &txn->trial;
    struct proposal base = { trial->base, trial->base_config };
    struct txn_request request = { .author = author };
    struct journal journal = txn_journal(txn);
    bool whole;

    trial->base = NULL;
    trial->base_config = NULL;
    kernel_catch_up(txn->kernel);
    whole = journal_undo(&trial->journal);
    reconcile_load(&journal, txn->store, txn->store->config, base.config, true);
    audit_change(txn, &request, base.config);
    proposal_adopt(txn, &base, &request);
    candidate_after_undo(txn, author);
    reconcile_follow(&journal, txn->store, trial->sightings, trial->sighting_count);
    repeat_sets(&journal, trial);
    journal_keep(&journal);
    trial_end(txn);
    kernel_catch_up(txn->kernel);
    return whole;
}

void trial_abandon(struct txn *txn, const char *why)
{
    if (!txn->trial.base)
        return;
    log_warning("undoing the change that was not confirmed: %s", why);
    undo(txn, (struct author){ .face = FACE_DAEMON });
}

bool trial_cancel(struct txn *txn, struct author author, const char *persist_id, bool *whole,
                  struct error *error)
{
    struct txn_request request = { .author = author,
                                   .terms = { .settles = true, .persist_id = persist_id } };

    if (!trial_admits(txn, &request, error) ||
        (author.face == FACE_NETCONF &&
         !txn_check_lock(txn, false, author.session, ERROR_IN_USE, error)))
        return false;
    if (!txn->trial.base)
        return error_set(error, ERROR_OPERATION_FAILED, "no change waits to be confirmed");
    log_info("undoing the change that was not confirmed: it was cancelled");
    *whole = undo(txn, author);
    return true;
}
