/* Applies the configuration where no request asks for it: at start, at a reload, and at an event.
 */
#include <errno.h>
#include <string.h>

#include "txn/private.h"
#include "util/log.h"
#include "yang/document.h"

static const struct link *find_in(const struct rows *rows)
{
    ROWS_FOREACH(link, rows) {
        if (link->info.ours)
            return link;
    }
    return NULL;
}

/* A link that we created, or NULL. */
static const struct link *find_link_of_ours(const struct store *store)
{
    const struct link *link = find_in(&store->rows);

    return link ? link : find_in(&store->hidden);
}

/* Starting empty would delete every link that we created. */
static bool check_not_lost(const struct txn *txn, struct error *error)
{
    const struct link *link = statedir_has_file(txn->dir) ? NULL : find_link_of_ours(txn->store);

    return !link || error_set(error, ERROR_DATA_MISSING,
                              "%s is missing, but links that ifyangd created are not, such as %s; "
                              "restore the file, or write {} in it to delete them, or remove the "
                              "file \"owner\" beside it and restart ifyangd to leave them alone",
                              statedir_file(txn->dir), link->info.name);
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

/* What is done to a link for an entry that waits to be confirmed is undone with that. */
static void follow_on_trial(struct txn *txn, struct due_entry *due_entries, size_t count)
{
    struct journal journal = txn_journal(txn);

    journal.undoable = true;
    undofile_follow(txn, &journal, true);
    reconcile_follow(&journal, due_entries, count, true);
    tell_steps(&journal, "applied the unconfirmed change to");
    journal_move(&journal, &txn->trial.journal);
}

static void follow(void *context, struct due_entry *due_entries, size_t count)
{
    struct txn *txn = context;
    struct journal journal = begin_lasting(txn);

    if (txn->trial.base)
        follow_on_trial(txn, due_entries, count);
    reconcile_follow(&journal, due_entries, count, false);
    end_lasting(txn, &journal);
}

/* One that has fallen behind would mislead the next start. */
static void save_ledger(void *context, const struct buf *content)
{
    struct statedir *dir = ((struct txn *)context)->dir;

    if (statedir_create(dir, SCRATCH_APPLIED_DRAFT) &&
        statedir_append(dir, SCRATCH_APPLIED_DRAFT, content) &&
        statedir_rename(dir, SCRATCH_APPLIED_DRAFT, SCRATCH_APPLIED))
        return;
    log_debug("cannot note in the state folder what has been applied: %s", strerror(errno));
    statedir_remove(dir, SCRATCH_APPLIED_DRAFT);
    statedir_remove(dir, SCRATCH_APPLIED);
}

/* Returns whether all of the configuration was applied by a release that kept no ledger. */
static bool read_ledger(struct txn *txn, struct buf *content)
{
    struct error error;

    if (statedir_read_scratch(txn->dir, SCRATCH_APPLIED, content, &error))
        return false;
    if (txn->has_run_in_this_boot(txn->dir))
        return true;
    statedir_create(txn->dir, SCRATCH_APPLIED); /* or our own record would later pass for theirs */
    return false;
}

static void start_watch(struct txn *txn)
{
    struct watch_setup setup = { txn->loop, txn->store,  &txn->host, txn->only_created,
                                 follow,    save_ledger, txn };
    struct journal journal = begin_lasting(txn);
    struct buf saved = { 0 };
    bool is_applied = read_ledger(txn, &saved);

    if (find_link_of_ours(txn->store))
        reconcile_sweep(&journal);
    end_lasting(txn, &journal);
    txn->watch = watch_start(&setup, buf_text(&saved), is_applied);
    buf_free(&saved);
}

static void apply_changes(struct txn *txn, const struct txn_request *request,
                          struct proposal *proposal)
{
    struct journal journal = begin_lasting(txn);

    proposal->has_failed = !reconcile_reload(&journal, proposal->config);
    end_lasting(txn, &journal);
    audit_change(txn, request, proposal->config);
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

bool txn_check_loaded(const struct txn *txn, struct error *error)
{
    return txn->watch ||
           error_set(error, ERROR_IN_USE,
                     "%s could not be loaded; `ifyangd --check` says why; mend that, and send "
                     "ifyangd SIGHUP",
                     statedir_file(txn->dir));
}

bool txn_check_read_only(const struct txn *txn, const struct config *config, struct error *error)
{
    const struct config_entry *entry = txn->read_only ? config_first_to_change_link(config) : NULL;

    return !entry ||
           error_set(error, ERROR_ACCESS_DENIED,
                     "with the setting read-only, a boot applies no address, state or link of %s, "
                     "such as those of %s; remove the setting, or those leaves",
                     statedir_file(txn->dir), entry->name);
}

bool txn_load(struct txn *txn, bool test_only, struct error *error)
{
    struct edit edit;
    struct txn_request request = { &edit, 1, .author.face = FACE_FILE };
    struct proposal proposal = { 0 };
    bool ok;

    if (!txn->running)
        txn->running = running_new(txn->schema);
    ok = read_file(txn, &edit, error) && check_not_lost(txn, error) &&
         proposal_make(txn, txn->running, &request, &proposal, error) &&
         (test_only ? txn_check_read_only(txn, proposal.config, error)
                    : txn_ensure_owner(txn, proposal.config, error));
    if (ok && !test_only) {
        if (!txn_check_read_only(txn, proposal.config, error))
            log_warning("%s", error->message);
        statedir_accept(txn->dir);
        if (txn->watch)
            apply_changes(txn, &request, &proposal);
        proposal_adopt(txn, &proposal, &request);
        if (!txn->watch)
            start_watch(txn);
        store_filled_types(txn, &edit);
        kernel_catch_up(txn->kernel);
    }
    proposal_discard(&proposal);
    edit_clear(&edit);
    return ok;
}

void txn_start(struct txn *txn)
{
    struct postponed postponed = { 0 };
    struct buf ledger = { 0 };

    read_ledger(txn, &ledger); /* even if running.json is never loaded */
    buf_free(&ledger);
    txn->host.kernel = txn->kernel;
    txn->host.store = txn->store;
    txn->host.retry = retry_start(txn->loop, &txn->host, undofile_write_postponed, txn);
    undofile_read_postponed(txn, &postponed);
    retry_add(txn->host.retry, &postponed);
    trial_recover(txn);
}

void txn_stop(struct txn *txn)
{
    watch_stop(txn->watch);
    retry_stop(txn->host.retry);
    keys_clear(&txn->host.undone);
    managers_clear(&txn->host.managers);
}
