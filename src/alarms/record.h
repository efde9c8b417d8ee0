/*
 * The file that carries alarms, times and counters from one ifyangd to the next within a boot. It
 * is appended to, and written anew when it has grown. It is never fsynced, since it is of no use
 * after a crash of the host. Any trouble with it costs a log line and nothing else.
 */
#ifndef IFYANG_ALARMS_RECORD_H
#define IFYANG_ALARMS_RECORD_H

#include "alarms/entry.h"
#include "statedir/statedir.h"

/* Set the first three and zero the rest. */
struct record {
    struct statedir *dir;
    void (*write_all)(void *context); /* calls record_add for everything that is to be kept */
    void *context;

    bool kept; /* the file is up to date but for `pending` */
    bool drafting;
    struct buf pending;
    size_t size, size_when_new;
    instant retry_at;
};

/*
 * Reads the entries after the first into `content`, where entry_read will find each whole. False
 * if there is no sound record of this boot and network namespace.
 */
bool record_read(const struct record *record, struct buf *content);

/* Whether an ifyangd has run in this boot and network namespace. */
bool record_is_of_this_boot(const struct statedir *dir);

void record_add(struct record *record, const struct entry *entry);

/* Hands what was added to the kernel. */
void record_flush(struct record *record);

/* Writes all anew, for the last time. */
void record_close(struct record *record);

#endif
