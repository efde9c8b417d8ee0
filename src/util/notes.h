/* Sentences about what a change or its undo did beside what was asked, for the reply and the log.
 */
#ifndef IFYANG_UTIL_NOTES_H
#define IFYANG_UTIL_NOTES_H

#include <stdbool.h>

#include "util/buf.h"

/* The start of a reply's line that lists the links which changed. All other lines are warnings. */
#define NOTES_CHANGED "changed in the kernel: "

enum note_kind {
    NOTE_LOSS,   /* something is not as it was, and nobody will mend it */
    NOTE_REMARK, /* anything else that the caller may want to know */
    NOTE_KINDS,
};

/* A zeroed one is empty. Past a limit for each kind, notes are only counted. */
struct notes {
    struct buf lines[NOTE_KINDS];
    size_t count[NOTE_KINDS];
};

/* Logs the sentence and keeps it. */
void notes_add(struct notes *notes, enum note_kind kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* If the next note of this kind would only be counted, counts it and returns true. */
bool notes_skip(struct notes *notes, enum note_kind kind);

/* Appends a line for each note to `out`, unless that is NULL, losses first. Leaves `notes` empty.
 */
void notes_finish(struct notes *notes, struct buf *out);

#endif
