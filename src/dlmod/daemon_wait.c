#include "dlmod/daemon_wait.h"

#include <errno.h>
#include <unistd.h>

/* systemd's default limit on a start, which also covers the unit's watchdog. */
#define LONGEST (90 * SECOND)

static const instant time_limits[] = {
    [SIGN_NONE] = 3 * SECOND,
    [SIGN_SOCKET] = 15 * SECOND,
    [SIGN_MARK] = LONGEST,
    [SIGN_ANSWERS] = 10 * SECOND,
};

static void hang_up(struct daemon_wait *wait)
{
    client_close(&wait->probe);
    wait->answered = false;
}

static bool ask(struct daemon_wait *wait, struct error *error)
{
    return client_open(&wait->probe, wait->path, error) && client_begin(&wait->probe, "status") &&
           client_send(&wait->probe, NEVER, error);
}

/* One question for each life of the daemon; the connection stays, to tell when that ends. */
static bool answers(struct daemon_wait *wait)
{
    struct error error;
    bool asked = wait->probe.fd >= 0 || ask(wait, &error);

    if (asked && client_receive(&wait->probe, NEVER, &error))
        wait->answered = true;
    else if (!asked || error.code != ETIMEDOUT)
        hang_up(wait);
    return wait->answered;
}

static enum sign look_for_signs(struct daemon_wait *wait)
{
    struct buf mark = { 0 };
    bool marked;

    if (answers(wait))
        return SIGN_ANSWERS;
    buf_printf(&mark, "%s" EXPECTED_MARK_SUFFIX, wait->path);
    marked = access(mark.data, F_OK) == 0;
    buf_free(&mark);
    return marked ? SIGN_MARK : access(wait->path, F_OK) == 0 ? SIGN_SOCKET : SIGN_NONE;
}

void daemon_wait_begin(struct daemon_wait *wait, const char *path, instant now)
{
    *wait = (struct daemon_wait){ .path = path, .probe.fd = -1, .began = now, .sign_since = now };
    wait->sign = look_for_signs(wait);
}

void daemon_wait_end(struct daemon_wait *wait)
{
    hang_up(wait);
}

bool daemon_wait_goes_on(struct daemon_wait *wait, instant now)
{
    enum sign sign = look_for_signs(wait);

    if (sign != wait->sign)
        wait->sign_since = now;
    wait->sign = sign;
    return now - wait->sign_since < time_limits[sign] && now - wait->began < LONGEST;
}
