#include "alarms/record.h"

#include <errno.h>
#include <string.h>

#include "util/boot.h"
#include "util/limits.h"
#include "util/log.h"

#define CHUNK 65536
#define RETRY_AFTER (10 * SECOND)

static struct entry this_boot(void)
{
    struct entry entry = { .type = ENTRY_BOOT, .boot.namespace = boot_namespace() };

    boot_read_id(entry.boot.id, sizeof entry.boot.id);
    return entry;
}

/* A kill in the middle of a write leaves the last entry cut short, and that is no damage. */
static bool check(struct buf *content, struct error *error)
{
    struct entry boot = this_boot();
    enum entry_status status;
    struct entry entry;
    size_t first_size = 0;
    size_t at;

    if (entry_read(content->data, content->length, &first_size, &entry) != ENTRY_OK ||
        entry.type != ENTRY_BOOT)
        return error_set(error, ERROR_OPERATION_FAILED, "it is damaged");
    if (!boot.boot.id[0] || strcmp(entry.boot.id, boot.boot.id) != 0 ||
        entry.boot.namespace != boot.boot.namespace)
        return error_set(error, ERROR_DATA_MISSING, "it is from another boot or network namespace");
    at = first_size;
    while ((status = entry_read(content->data, content->length, &at, &entry)) == ENTRY_OK)
        continue;
    if (status == ENTRY_DAMAGED)
        return error_set(error, ERROR_OPERATION_FAILED, "it is damaged");
    buf_truncate(content, at);
    buf_consume(content, first_size);
    return true;
}

bool record_read(const struct record *record, struct buf *content)
{
    struct error error;

    if (statedir_read_scratch(record->dir, SCRATCH_RECORD, content, &error) &&
        check(content, &error))
        return true;
    log_message(error.tag == ERROR_DATA_MISSING ? LEVEL_INFO : LEVEL_WARNING,
                "starting without a record of earlier traps and times: %s", error.message);
    return false;
}

bool record_is_of_this_boot(const struct statedir *dir)
{
    struct buf content = { 0 };
    struct error error;
    bool is =
        statedir_read_scratch(dir, SCRATCH_RECORD, &content, &error) && check(&content, &error);

    buf_free(&content);
    return is;
}

/* One that has fallen behind would mislead the next start. One that was deleted is made again. */
static void give_up(struct record *record, int code)
{
    record->kept = false;
    statedir_remove(record->dir, SCRATCH_DRAFT);
    statedir_remove(record->dir, SCRATCH_RECORD);
    if (code == ENOENT && !record->drafting)
        return;
    if (record->retry_at == NEVER)
        log_warning("cannot keep the record in the state folder: %s; a restart may lose traps",
                    strerror(code));
    record->retry_at = clock_now() + RETRY_AFTER;
}

static void write_pending(struct record *record)
{
    if (record->kept &&
        !statedir_append(record->dir, record->drafting ? SCRATCH_DRAFT : SCRATCH_RECORD,
                         &record->pending))
        give_up(record, errno);
    record->size += record->pending.length;
    buf_truncate(&record->pending, 0);
}

void record_add(struct record *record, const struct entry *entry)
{
    if (!record->kept)
        return;
    entry_write(entry, &record->pending);
    if (record->pending.length >= CHUNK)
        write_pending(record);
}

static void write_anew(struct record *record)
{
    struct entry boot = this_boot();

    record->kept = record->drafting = true;
    record->size = 0;
    if (statedir_create(record->dir, SCRATCH_DRAFT)) {
        record_add(record, &boot);
        record->write_all(record->context);
        write_pending(record);
    } else {
        give_up(record, errno);
    }
    if (record->kept && !statedir_rename(record->dir, SCRATCH_DRAFT, SCRATCH_RECORD))
        give_up(record, errno);
    if (record->kept)
        record->retry_at = NEVER;
    record->size_when_new = record->size;
    record->drafting = false;
}

void record_flush(struct record *record)
{
    if (record->pending.length)
        write_pending(record);
    if (record->kept ? record->size > 2 * record->size_when_new + MEBIBYTE
                     : clock_now() >= record->retry_at)
        write_anew(record);
}

void record_close(struct record *record)
{
    write_pending(record);
    write_anew(record);
    buf_free(&record->pending);
}
