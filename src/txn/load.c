/* Applies the configuration where no request asks for it: at start, at a reload, and at an event.
 */
#include "txn/private.h"
#include "util/alloc.h"
#include "util/log.h"
#include "yang/document.h"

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

/* Its steps are never undone, except a rebuild that a crash has cut short. */
static struct journal begin_lasting(struct txn *txn)
{
    struct journal journal = txn_journal(txn);

    if (!txn->trial.base)
        undofile_follow(txn, &journal, false);
    return journal;
}

static void end_lasting(struct txn *txn, struct journal *journal)
{
    tell_steps(journal, "applied the configuration to");
    journal_clear(journal);
    if (!txn->trial.base && txn->undo_file.length)
        undofile_remove(txn);
    notes_finish(&txn->host.notes, NULL);
}

static void apply_all(struct txn *txn, const struct config *config)
{
    struct journal journal = begin_lasting(txn);

    reconcile_start(&journal, config, txn->watch ? watch_add : NULL, txn->watch);
    end_lasting(txn, &journal);
}

static void apply_changes(struct txn *txn, const struct txn_request *request,
                          const struct config *config)
{
    struct journal journal = begin_lasting(txn);

    reconcile_reload(&journal, config);
    end_lasting(txn, &journal);
    audit_change(txn, request, config);
}

/* A type that was filled in from a link is stored, or the file would not load without the link. */
static void store_filled_types(struct txn *txn, const struct edit *edit)
{
    struct error error;

    if (!edit_always_gives(edit, "type") && !txn_save(txn, &error))
        log_warning("%s", error.message);
}

/* The caller clears the edit, also after an error. */
static bool read_file(struct txn *txn, struct edit *edit, struct error *error)
{
    struct buf content = { 0 };
    bool ok;

    edit_init(edit, txn->schema, EDIT_REPLACE);
    ok = statedir_read(txn->dir, &content, error) &&
         document_read(buf_text(&content), content.length, 0, edit, error);
    buf_free(&content);
    return ok;
}

bool txn_load(struct txn *txn, bool test_only, struct error *error)
{
    struct edit edit;
    struct txn_request request = { &edit, 1, .author.face = FACE_FILE };
    struct proposal proposal = { 0 };
    bool again = txn->running;
    bool ok;

    if (!again)
        txn->running = running_new(txn->schema);
    ok = read_file(txn, &edit, error) && check_not_lost(txn, error) &&
         proposal_make(txn, txn->running, &request, &proposal, error) &&
         (test_only || txn_ensure_owner(txn, proposal.config, error));
    if (ok && !test_only) {
        statedir_accept(txn->dir);
        if (again)
            apply_changes(txn, &request, proposal.config);
        else
            apply_all(txn, proposal.config);
        proposal_adopt(txn, &proposal, &request);
        store_filled_types(txn, &edit);
        kernel_catch_up(txn->kernel);
    }
    proposal_discard(&proposal);
    edit_clear(&edit);
    return ok;
}

void txn_reapply(struct txn *txn)
{
    apply_all(txn, txn->store->config);
}

static bool is_on_trial(const struct txn *txn, const char *name)
{
    return txn->trial.base && !config_entry_equal(config_find(txn->trial.base_config, name),
                                                  config_find(txn->store->config, name));
}

/* What is done to a link for an entry that waits to be confirmed is undone with that. */
static bool follow_on_trial(struct txn *txn, const struct due_entry *due_entries, size_t count)
{
    struct journal journal = txn_journal(txn);
    bool ok;

    journal.undoable = true;
    undofile_follow(txn, &journal, true);
    ok = reconcile_follow(&journal, due_entries, count);
    tell_steps(&journal, "applied the unconfirmed change to");
    journal_move(&journal, &txn->trial.journal);
    return ok;
}

static bool follow(void *context, const struct due_entry *due_entries, size_t count)
{
    struct txn *txn = context;
    struct trial *trial = &txn->trial;
    struct journal journal = begin_lasting(txn);
    size_t first = trial->due_count;
    struct due_entry *others = NULL;
    size_t other_count = 0;
    bool ok;

    for (const struct due_entry *at = due_entries; at < due_entries + count; at++) {
        if (is_on_trial(txn, at->name))
            *APPEND(trial->due_entries, trial->due_count) = *at;
        else
            *APPEND(others, other_count) = *at;
    }
    ok = reconcile_follow(&journal, others, other_count);
    if (trial->due_count > first)
        ok &= follow_on_trial(txn, trial->due_entries + first, trial->due_count - first);
    end_lasting(txn, &journal);
    free(others);
    return ok;
}

void txn_start(struct txn *txn, bool follows)
{
    struct postponed postponed = { 0 };

    txn->host.kernel = txn->kernel;
    txn->host.store = txn->store;
    txn->host.retry = retry_start(txn->loop, &txn->host, undofile_write_postponed, txn);
    undofile_read_postponed(txn, &postponed);
    retry_add(txn->host.retry, &postponed);
    if (follows)
        txn->watch = watch_start(txn->loop, txn->store, &txn->host, follow, txn);
    trial_recover(txn);
}

void txn_stop(struct txn *txn)
{
    watch_stop(txn->watch);
    retry_stop(txn->host.retry);
    managers_clear(&txn->host.managers);
}
