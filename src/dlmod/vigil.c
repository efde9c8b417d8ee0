#include "dlmod/vigil.h"

#include <errno.h>
#include <unistd.h>

/* systemd's default limit on a start, which also covers the unit's watchdog. */
#define LONGEST (90 * SECOND)

static const instant patience[] = {
    [SIGN_NONE] = 3 * SECOND,
    [SIGN_SOCKET] = 15 * SECOND,
    [SIGN_MARK] = LONGEST,
    [SIGN_ANSWERS] = 10 * SECOND,
};

static void hang_up(struct vigil *vigil)
{
    client_close(&vigil->probe);
    vigil->answered = false;
}

static bool ask(struct vigil *vigil, struct error *error)
{
    return client_open(&vigil->probe, vigil->path, error) &&
           client_begin(&vigil->probe, "status") && client_send(&vigil->probe, NEVER, error);
}

/* One question for each life of the daemon; the connection stays, to tell when that ends. */
static bool answers(struct vigil *vigil)
{
    struct error error;
    bool asked = vigil->probe.fd >= 0 || ask(vigil, &error);

    if (asked && client_receive(&vigil->probe, NEVER, &error))
        vigil->answered = true;
    else if (!asked || error.code != ETIMEDOUT)
        hang_up(vigil);
    return vigil->answered;
}

static enum sign look(struct vigil *vigil)
{
    struct buf mark = { 0 };
    bool marked;

    if (answers(vigil))
        return SIGN_ANSWERS;
    buf_printf(&mark, "%s" VIGIL_MARK_SUFFIX, vigil->path);
    marked = access(mark.data, F_OK) == 0;
    buf_free(&mark);
    return marked ? SIGN_MARK : access(vigil->path, F_OK) == 0 ? SIGN_SOCKET : SIGN_NONE;
}

void vigil_begin(struct vigil *vigil, const char *path, instant now)
{
    *vigil = (struct vigil){ .path = path, .probe.fd = -1, .began = now, .sign_since = now };
    vigil->sign = look(vigil);
}

void vigil_end(struct vigil *vigil)
{
    hang_up(vigil);
}

bool vigil_expects(struct vigil *vigil, instant now)
{
    enum sign sign = look(vigil);

    if (sign != vigil->sign)
        vigil->sign_since = now;
    vigil->sign = sign;
    return now - vigil->sign_since < patience[sign] && now - vigil->began < LONGEST;
}
