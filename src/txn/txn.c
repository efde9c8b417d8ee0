#include "txn/txn.h"

#include "reconcile/reconcile.h"
#include "txn/rules.h"
#include "util/log.h"
#include "yang/document.h"

/* A valid configuration that is not in use yet, in both its forms. */
struct candidate {
    struct running *running;
    struct config *config;
};

static void discard(struct candidate *candidate)
{
    running_free(candidate->running);
    config_free(candidate->config);
}

void txn_clear(struct txn *txn)
{
    running_free(txn->running);
}

static struct journal new_journal(const struct txn *txn)
{
    return (struct journal){ .kernel = txn->kernel,
                             .store = txn->store,
                             .read_only = txn->read_only,
                             .heartbeat = txn->heartbeat };
}

static bool locate(const struct edit *edit, struct error *error)
{
    if (!error->line)
        error->line = edit_line(edit, error);
    return false;
}

static bool prepare(struct txn *txn, const struct edit *edit, struct candidate *candidate,
                    struct error *error)
{
    candidate->running = running_edited(txn->running, edit, 1, &txn->store->rows, error);
    if (!candidate->running || !running_validate(candidate->running, edit, 1, error))
        return false;
    candidate->config = running_config(candidate->running);
    return rules_check_alone(candidate->config, error) || locate(edit, error);
}

static void adopt(struct txn *txn, struct candidate *candidate, const struct edit *edit)
{
    struct config_diff diff = { .from = txn->store->config, .to = candidate->config };

    while (log_is_verbose() && config_diff_next(&diff))
        log_debug("the entry %s is %s", diff.name,
                  !diff.before ? "new"
                  : diff.after ? "changed"
                               : "removed");
    running_free(txn->running);
    txn->running = candidate->running;
    store_set_config(txn->store, candidate->config);
    *candidate = (struct candidate){ 0 };
    if (txn->on_commit)
        txn->on_commit(txn->on_commit_context, edit);
}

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
    return stage(txn, txn->running, error) && statedir_commit(txn->dir, error);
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

static bool carry_out(struct txn *txn, const struct txn_request *request,
                      const struct candidate *candidate, struct error *error)
{
    const struct config *config = candidate->config ? candidate->config : txn->store->config;
    struct config_diff diff = { .from = txn->store->config, .to = config };
    struct journal journal = new_journal(txn);
    bool store = config_diff_next(&diff);

    if (store && !(ensure_owner(txn, config, error) && stage(txn, candidate->running, error)))
        return false;
    if ((!store || reconcile_edit(&journal, txn->store, config, error)) &&
        change_admin(&journal, request, error) && (!store || statedir_commit(txn->dir, error))) {
        journal_keep(&journal);
        return true;
    }
    if (store)
        statedir_discard(txn->dir);
    if (!journal_undo(&journal))
        error_format(error, ERROR_ROLLBACK_FAILED,
                     "%s; and some links could not be put back (see the daemon's log)",
                     error->message);
    return locate(request->edit, error);
}

static bool refuse_locked(const struct txn *txn, enum error_tag tag, struct error *error)
{
    error_format(error, tag,
                 "NETCONF session %u has locked the configuration; the lock ends when that session "
                 "unlocks or closes",
                 txn->lock_holder);
    error->session = txn->lock_holder;
    return false;
}

bool txn_commit(struct txn *txn, const struct txn_request *request, struct error *error)
{
    const struct edit *edit = request->edit;
    bool edits = !edit_is_empty(edit);
    struct candidate candidate = { 0 };
    bool ok = true;

    if (edits && !request->test_only && !request->past_lock && txn->lock_holder &&
        txn->lock_holder != request->session)
        return refuse_locked(txn, ERROR_IN_USE, error);
    if (edits)
        ok = prepare(txn, edit, &candidate, error) &&
             (rules_check_changes(txn->store, candidate.config, error) || locate(edit, error));
    if (ok && !request->test_only) {
        ok = carry_out(txn, request, &candidate, error);
        if (ok && edits)
            adopt(txn, &candidate, edit);
        /* Only now, so that the notifications which we caused follow the new configuration. */
        kernel_catch_up(txn->kernel);
    }
    discard(&candidate);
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
    struct journal journal = new_journal(txn);
    struct edit edit;
    struct candidate candidate = { 0 };
    struct buf content = { 0 };
    bool ok;

    edit_init(&edit, txn->schema, EDIT_REPLACE);
    if (!txn->running)
        txn->running = running_new(txn->schema);
    ok = check_not_lost(txn, error) && statedir_read(txn->dir, &content, error) &&
         document_read(buf_text(&content), content.length, 0, &edit, error) &&
         prepare(txn, &edit, &candidate, error) &&
         (test_only || ensure_owner(txn, candidate.config, error));
    if (ok && !test_only) {
        statedir_accept(txn->dir);
        reconcile_load(&journal, txn->store, txn->store->config, candidate.config, false);
        journal_keep(&journal);
        adopt(txn, &candidate, &edit);
        store_filled_types(txn, &edit);
        kernel_catch_up(txn->kernel);
    }
    discard(&candidate);
    edit_clear(&edit);
    buf_free(&content);
    return ok;
}

void txn_reapply(struct txn *txn)
{
    struct journal journal = new_journal(txn);

    reconcile_load(&journal, txn->store, &(struct config){ 0 }, txn->store->config, false);
    journal_keep(&journal);
}

bool txn_follow(void *context, const struct sighting *sightings, size_t count)
{
    struct txn *txn = context;
    struct journal journal = new_journal(txn);
    bool ok = reconcile_follow(&journal, txn->store, sightings, count);

    journal_keep(&journal);
    return ok;
}

bool txn_lock(struct txn *txn, unsigned session, struct error *error)
{
    if (txn->lock_holder)
        return refuse_locked(txn, ERROR_LOCK_DENIED, error);
    txn->lock_holder = session;
    return true;
}

bool txn_unlock(struct txn *txn, unsigned session, struct error *error)
{
    if (txn->lock_holder != session)
        return error_set(error, ERROR_OPERATION_FAILED, "this session does not hold the lock");
    txn->lock_holder = 0;
    return true;
}

void txn_end_session(struct txn *txn, unsigned session)
{
    if (txn->lock_holder == session)
        txn->lock_holder = 0;
}
