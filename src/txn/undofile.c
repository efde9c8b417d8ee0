/*
 * The file `undo`, from which the ifyangd that follows a crash undoes a change that was under way
 * or on trial. After a heading it has records, each a struct record and then its bytes. The file
 * `undo.postponed` has the same form, and holds what an undo has yet to give back.
 */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "txn/private.h"
#include "util/alloc.h"
#include "util/boot.h"
#include "util/hash.h"
#include "util/log.h"

/* Beside those of enum journal_record. */
enum { RECORD_ADMIN_SET = JOURNAL_RECORDS, RECORD_SAVING, RECORD_POSTPONED, RECORD_AWAITED };

struct record {
    uint64_t type, length, hash;
};

/* The file's first line, which tells whether its records are ours to read. */
static void add_heading(struct buf *out)
{
    char boot[64];

    boot_read_id(boot, sizeof boot);
    buf_printf(out, "ifyangd " IFYANG_VERSION " %zu; %s %" PRIu64 "\n",
               sizeof(struct step) + sizeof(struct inventory), boot, boot_namespace());
}

static void add_record(struct buf *out, size_t type, const void *data, size_t length)
{
    struct record record = { type, length, hash_bytes(HASH_START + type, data, length) };

    buf_add(out, &record, sizeof record);
    buf_add(out, data, length);
}

/* Returns the bytes of the record at `*at` and moves on; or NULL at the end, or at any damage. */
static const char *next_record(const struct buf *content, size_t *at, struct record *record)
{
    const char *data;

    if (content->length - *at < sizeof *record)
        return NULL;
    memcpy(record, content->data + *at, sizeof *record);
    *at += sizeof *record;
    data = content->data + *at;
    if (record->length > content->length - *at ||
        record->hash != hash_bytes(HASH_START + record->type, data, (size_t)record->length)) {
        log_warning("the notes for an undo in the state folder are cut short or damaged");
        return NULL;
    }
    *at += (size_t)record->length;
    return data;
}

static bool append(struct txn *txn, size_t type, const void *data, size_t length,
                   struct error *error)
{
    struct undo_file *file = &txn->undo_file;
    struct buf bytes = { 0 };
    bool ok = file->length || statedir_create(txn->dir, SCRATCH_UNDO);

    if (!file->length)
        add_heading(&bytes);
    add_record(&bytes, type, data, length);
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

void undofile_follow(struct txn *txn, struct journal *journal, bool on_trial)
{
    txn->undo_file.length_before = txn->undo_file.length;
    journal->recorder = on_trial ? write_record : try_to_write_record;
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

void undofile_note_saving(struct txn *txn)
{
    struct error ignored;

    if (txn->undo_file.length && !append(txn, RECORD_SAVING, NULL, 0, &ignored))
        undofile_remove(txn);
}

/* An empty file `applied` makes all of the configuration due. */
static void fall_back_on_configuration(struct txn *txn)
{
    log_warning("another version of ifyangd died with a change that was not confirmed; only "
                "what the configuration says is put back");
    statedir_create(txn->dir, SCRATCH_APPLIED);
}

/* Returns where the first record is, or 0 if the file is missing or is not ours to read. */
static size_t read_file(struct txn *txn, enum scratch file, struct buf *content)
{
    struct buf heading = { 0 };
    struct error error;
    size_t start = 0;

    add_heading(&heading);
    statedir_read_scratch(txn->dir, file, content, &error);
    if (strncmp(buf_text(content), heading.data, heading.length) == 0)
        start = heading.length;
    else if (strstr(buf_text(content), strchr(heading.data, ';')))
        fall_back_on_configuration(txn);
    buf_free(&heading);
    return start;
}

bool undofile_read(struct txn *txn, struct journal *journal, admin_change_fn *take_set)
{
    struct buf content = { 0 };
    size_t at = read_file(txn, SCRATCH_UNDO, &content);
    bool to_be_undone = at;
    struct admin_change change;
    struct record record;

    for (const char *data; at && (data = next_record(&content, &at, &record));) {
        if (record.type == RECORD_SAVING) {
            to_be_undone = statedir_has_staged(txn->dir);
        } else if (record.type == RECORD_ADMIN_SET && record.length == sizeof change) {
            memcpy(&change, data, sizeof change);
            take_set(txn, change);
        } else if (record.type < JOURNAL_RECORDS) {
            journal_replay(journal, (enum journal_record)record.type, data, (size_t)record.length);
        }
    }
    buf_free(&content);
    return to_be_undone;
}

void undofile_write_postponed(void *context, const struct postponed *postponed)
{
    struct txn *txn = context;
    struct buf objects = { 0 };
    struct buf bytes = { 0 };

    if (!postponed->objects.count) {
        statedir_remove(txn->dir, SCRATCH_POSTPONED);
        return;
    }
    inventory_write(&postponed->objects, &objects);
    add_heading(&bytes);
    add_record(&bytes, RECORD_POSTPONED, objects.data, objects.length);
    for (size_t i = 0; i < postponed->link_count; i++)
        add_record(&bytes, RECORD_AWAITED, &postponed->links[i], sizeof(int));
    if (!statedir_create(txn->dir, SCRATCH_POSTPONED) ||
        !statedir_append(txn->dir, SCRATCH_POSTPONED, &bytes))
        log_warning("cannot note in the state folder what is yet to be put back: %s",
                    strerror(errno));
    buf_free(&objects);
    buf_free(&bytes);
}

void undofile_read_postponed(struct txn *txn, struct postponed *postponed)
{
    struct buf content = { 0 };
    size_t at = read_file(txn, SCRATCH_POSTPONED, &content);
    struct record record;

    for (const char *data; at && (data = next_record(&content, &at, &record));) {
        if (record.type == RECORD_POSTPONED && !postponed->objects.count)
            inventory_read(&postponed->objects, data, (size_t)record.length);
        else if (record.type == RECORD_AWAITED && record.length == sizeof(int))
            memcpy(APPEND(postponed->links, postponed->link_count), data, sizeof(int));
    }
    if (content.length && !postponed->objects.count)
        statedir_remove(txn->dir, SCRATCH_POSTPONED);
    buf_free(&content);
}
