#include "util/notes.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/log.h"

static const struct {
    enum log_level level;
    size_t limit;
    const char *plural;
} kinds[NOTE_KINDS] = {
    [NOTE_LOSS] = { LEVEL_WARNING, 1000, "losses" },
    [NOTE_REMARK] = { LEVEL_INFO, 50, "remarks" },
};

bool notes_skip(struct notes *notes, enum note_kind kind)
{
    bool full = notes->count[kind] >= kinds[kind].limit;

    notes->count[kind] += full;
    return full;
}

static void keep(struct notes *notes, enum note_kind kind, const char *text)
{
    log_message(kinds[kind].level, "%s", text);
    buf_printf(&notes->lines[kind], "%s\n", text);
}

void notes_add(struct notes *notes, enum note_kind kind, const char *format, ...)
{
    char text[1536];
    va_list args;

    if (notes_skip(notes, kind))
        return;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    notes->count[kind]++;
    keep(notes, kind, text);
}

void notes_finish(struct notes *notes, struct buf *out)
{
    for (enum note_kind kind = 0; kind < NOTE_KINDS; kind++) {
        char text[80];

        if (notes->count[kind] > kinds[kind].limit) {
            snprintf(text, sizeof text, "there are %zu more %s like these",
                     notes->count[kind] - kinds[kind].limit, kinds[kind].plural);
            keep(notes, kind, text);
        }
        if (out)
            buf_puts(out, buf_text(&notes->lines[kind]));
        buf_free(&notes->lines[kind]);
        notes->count[kind] = 0;
    }
}
