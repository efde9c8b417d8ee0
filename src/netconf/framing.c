#include "netconf/framing.h"

#include <string.h>

#define MARK "]]>]]>"
#define MARK_LENGTH (sizeof MARK - 1)
#define MAX_DIGITS 10

void framing_clear(struct framing *framing)
{
    buf_free(&framing->in);
    buf_free(&framing->message);
}

static const char *rest_of(const struct framing *framing, size_t *length)
{
    *length = framing->in.length - framing->taken;
    return buf_text(&framing->in) + framing->taken;
}

static void take(struct framing *framing, size_t length)
{
    size_t room = framing->limit - framing->message.length;

    framing->too_big |= length > room;
    buf_add(&framing->message, buf_text(&framing->in) + framing->taken,
            length < room ? length : room);
    framing->taken += length;
}

static enum framing_result complete(struct framing *framing, size_t trailer)
{
    framing->taken += trailer;
    framing->begun = false;
    return framing->too_big ? FRAMING_TOO_BIG : FRAMING_MESSAGE;
}

static enum framing_result next_marked(struct framing *framing)
{
    size_t length;
    const char *rest = rest_of(framing, &length);
    const char *mark = memmem(rest, length, MARK, MARK_LENGTH);

    take(framing, mark                   ? (size_t)(mark - rest)
                  : length < MARK_LENGTH ? 0
                                         : length - MARK_LENGTH + 1);
    return mark ? complete(framing, MARK_LENGTH) : FRAMING_MORE;
}

static enum framing_result refuse(struct error *error, const char *why)
{
    error_format(error, ERROR_MALFORMED_MESSAGE,
                 "broken framing: %s. Both hellos have base:1.1, so each message goes in chunks "
                 "(RFC 6242 section 4.2); for " MARK ", offer base:1.0 alone",
                 why);
    return FRAMING_BROKEN;
}

/* The line feed before a message's first header was skipped as white space. */
static enum framing_result next_chunked(struct framing *framing, struct error *error)
{
    for (;;) {
        size_t length;
        const char *at = rest_of(framing, &length);
        bool first = !framing->message.length;
        size_t lead = first ? 1 : 2;
        uint64_t size = 0;
        size_t end = lead;

        if (framing->chunk_left && length) {
            length = length < framing->chunk_left ? length : framing->chunk_left;
            take(framing, length);
            framing->chunk_left -= (uint32_t)length;
            continue;
        }
        if (memcmp(at, first ? "#" : "\n#", length < lead ? length : lead) != 0)
            return refuse(error,
                          first ? "expected a chunk's size" : "a chunk is longer than its size");
        if (length > lead && at[lead] == '#' && !first)
            end++;
        else
            for (; end < length && end <= lead + MAX_DIGITS && at[end] >= '0' && at[end] <= '9';
                 end++)
                size = 10 * size + (uint64_t)(at[end] - '0');
        if (end >= length)
            return FRAMING_MORE;
        if (at[end] != '\n' || end == lead || at[lead] == '0' || size > UINT32_MAX)
            return refuse(error, "a chunk's size must be a number from 1 to 4294967295");
        if (!size)
            return complete(framing, end + 1);
        framing->chunk_left = (uint32_t)size;
        framing->taken += end + 1;
    }
}

enum framing_result framing_next(struct framing *framing, struct error *error)
{
    enum framing_result result = FRAMING_MORE;

    /* Clients and people put line ends between messages. */
    if (!framing->begun) {
        buf_free(&framing->message);
        framing->taken += strspn(buf_text(&framing->in) + framing->taken, " \t\r\n");
        framing->begun = framing->taken < framing->in.length;
        framing->too_big = false;
    }
    if (framing->begun)
        result = framing->chunked ? next_chunked(framing, error) : next_marked(framing);
    if (result == FRAMING_MORE) {
        buf_consume(&framing->in, framing->taken);
        framing->taken = 0;
    }
    return result;
}

bool framing_is_midway(const struct framing *framing)
{
    return framing->begun;
}

void framing_wrap(const struct framing *framing, const struct buf *message, struct buf *out)
{
    if (framing->chunked)
        buf_printf(out, "\n#%zu\n", message->length);
    buf_add(out, message->data, message->length);
    buf_puts(out, framing->chunked ? "\n##\n" : MARK);
}
