/*
 * The file `undo`, from which the ifyangd that follows a crash undoes a change that was under way
 * or on trial. After a heading it has records, each a struct record and then its bytes.
 */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "txn/private.h"
#include "util/boot.h"
#include "util/log.h"

/* Beside those of enum journal_record. */
enum { RECORD_ADMIN_SET = JOURNAL_RECORDS, RECORD_SAVING };

struct record {
    size_t type, length;
};

/* The file's first line, which tells whether its records are ours to read. */
static void add_heading(struct buf *out)
{
    char boot[64];

    boot_read_id(boot, sizeof boot);
    buf_printf(out, "ifyangd " IFYANG_VERSION " %zu; %s %" PRIu64 "\n",
               sizeof(struct step) + sizeof(struct inventory), boot, boot_namespace());
}

static bool append(struct txn *txn, size_t type, const void *data, size_t length,
                   struct error *error)
{
    struct undo_file *file = &txn->undo_file;
    struct record record = { type, length };
    struct buf bytes = { 0 };
    bool ok = file->length || statedir_create(txn->dir, SCRATCH_UNDO);

    if (!file->length)
        add_heading(&bytes);
    buf_add(&bytes, &record, sizeof record);
    buf_add(&bytes, data, length);
    ok = (ok && statedir_append(txn->dir, SCRATCH_UNDO, &bytes)) ||
         error_system(error, errno, "cannot note in the state folder how to undo the change");
    if (ok)
        file->length += bytes.length;
    else
        statedir_truncate(txn->dir, SCRATCH_UNDO, file->length);
    buf_free(&bytes);
    return ok;
}

static bool write_record(void *txn, enum journal_record record, const struct buf *bytes,
                         struct error *error)
{
    return append(txn, record, bytes->data, bytes->length, error);
}

static bool try_to_write_record(void *txn, enum journal_record record, const struct buf *bytes,
                                struct error *error)
{
    if (!write_record(txn, record, bytes, error))
        log_warning("%s", error->message);
    return true;
}

void undofile_follow(struct txn *txn, struct journal *journal)
{
    txn->undo_file.length_before = txn->undo_file.length;
    journal->witness = journal->undoable ? write_record : try_to_write_record;
    journal->context = txn;
}

void undofile_withdraw(struct txn *txn)
{
    struct undo_file *file = &txn->undo_file;

    if (!file->length_before) {
        undofile_remove(txn);
        return;
    }
    file->length = file->length_before;
    statedir_truncate(txn->dir, SCRATCH_UNDO, file->length);
}

void undofile_remove(struct txn *txn)
{
    statedir_remove(txn->dir, SCRATCH_UNDO);
    txn->undo_file = (struct undo_file){ 0 };
}

void undofile_note_set(struct txn *txn, struct admin_change change)
{
    struct error error;

    if (!append(txn, RECORD_ADMIN_SET, &change, sizeof change, &error))
        log_warning("%s", error.message);
}

bool undofile_note_saving(struct txn *txn, struct error *error)
{
    return !txn->undo_file.length || append(txn, RECORD_SAVING, NULL, 0, error);
}

/* Returns whether the change is to be undone. It is not once its file has replaced running.json. */
static bool read_records(struct txn *txn, const struct buf *content, size_t at,
                         struct journal *journal, admin_change_fn *take_set)
{
    struct admin_change change;
    struct record record;

    for (; content->length - at >= sizeof record; at += record.length) {
        memcpy(&record, content->data + at, sizeof record);
        at += sizeof record;
        if (record.length > content->length - at)
            break;
        if (record.type == RECORD_SAVING)
            return statedir_has_staged(txn->dir);
        if (record.type == RECORD_ADMIN_SET && record.length == sizeof change) {
            memcpy(&change, content->data + at, sizeof change);
            take_set(txn, change);
        } else if (record.type >= JOURNAL_RECORDS ||
                   !journal_replay(journal, (enum journal_record)record.type, content->data + at,
                                   record.length)) {
            break;
        }
    }
    return true;
}

bool undofile_read(struct txn *txn, struct journal *journal, admin_change_fn *take_set)
{
    struct buf heading = { 0 };
    struct buf content = { 0 };
    struct error error;
    bool found = false;

    add_heading(&heading);
    statedir_read_scratch(txn->dir, SCRATCH_UNDO, &content, &error);
    if (strncmp(buf_text(&content), heading.data, heading.length) == 0)
        found = read_records(txn, &content, heading.length, journal, take_set);
    else if (strstr(buf_text(&content), strchr(heading.data, ';')))
        log_warning("another version of ifyangd died with a change that was not confirmed; only "
                    "what the configuration says is put back");
    buf_free(&heading);
    buf_free(&content);
    return found;
}
