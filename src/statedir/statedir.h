/* The state folder: running.json, the number that marks the links we create, and the record. */
#ifndef IFYANG_STATEDIR_STATEDIR_H
#define IFYANG_STATEDIR_STATEDIR_H

#include <stdint.h>
#include <sys/types.h>

#include "util/error.h"

struct statedir;

/*
 * Creates the folder for this user and group if it is missing, and locks it against other daemons.
 * Either id may be -1 for our own.
 */
struct statedir *statedir_claim(const char *path, uid_t uid, gid_t gid, struct error *error);

/* For reading only: creates nothing and takes no lock. */
struct statedir *statedir_inspect(const char *path, struct error *error);

void statedir_close(struct statedir *dir);

bool statedir_is_writable(const struct statedir *dir);

/* The path of running.json, for messages. */
const char *statedir_file(const struct statedir *dir);

/* Reads running.json, or "{}" if there is none. It fails if the file "owner" is damaged. */
bool statedir_read(struct statedir *dir, struct buf *content, struct error *error);

bool statedir_has_file(const struct statedir *dir);

/* What was just read is in use, so the file may be replaced. */
void statedir_accept(struct statedir *dir);

/* Whether someone else has written running.json since it was accepted or committed. */
bool statedir_was_edited(const struct statedir *dir);

/* Whether statedir_stage would work, as far as that can be told without writing. */
bool statedir_could_save(const struct statedir *dir, struct error *error);

/*
 * Replaces running.json in two steps, so that a full disk shows before anything else is changed.
 * When either fails, the file is as it was. statedir_discard takes the place of the second step.
 */
bool statedir_stage(struct statedir *dir, const struct buf *content, struct error *error);
bool statedir_commit(struct statedir *dir, struct error *error);
void statedir_discard(struct statedir *dir);

/* After a crash: whether that came between the two steps. */
bool statedir_has_staged(const struct statedir *dir);

/* 0 until statedir_make_owner has stored one. */
uint64_t statedir_owner(const struct statedir *dir);
bool statedir_make_owner(struct statedir *dir, struct error *error);

/*
 * Files that matter only until the host reboots, and so are never fsynced. None stays open, which
 * would keep the file system from being made read-only.
 */
enum scratch {
    SCRATCH_RECORD,    /* see alarms/record.h */
    SCRATCH_DRAFT,     /* of the next record */
    SCRATCH_UNDO,      /* see txn/undofile.c */
    SCRATCH_POSTPONED, /* likewise */
    SCRATCH_APPLIED,   /* see reconcile/ledger.h */
    SCRATCH_APPLIED_DRAFT,
};

/* A missing one is the error data-missing. */
bool statedir_read_scratch(const struct statedir *dir, enum scratch file, struct buf *content,
                           struct error *error);

/* Failures set errno. A file is created empty. */
bool statedir_create(struct statedir *dir, enum scratch file);
bool statedir_append(struct statedir *dir, enum scratch file, const struct buf *content);
bool statedir_truncate(struct statedir *dir, enum scratch file, size_t length);
bool statedir_rename(struct statedir *dir, enum scratch from, enum scratch to);
void statedir_remove(struct statedir *dir, enum scratch file);

#endif
