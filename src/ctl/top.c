/* `ifyangctl top`: rates from two readings of the counters, busiest first. */
#include <poll.h>
#include <signal.h>
#include <termios.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "ctl/grid.h"
#include "protocol/json.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

/* A counter of the daemon's, and its rate a second. */
static const struct rate {
    const char *counter, *name;
    int factor;
} rates[] = {
    { "in-octets", "in-bits", 8 },       { "out-octets", "out-bits", 8 },
    { "in-packets", "in-packets", 1 },   { "out-packets", "out-packets", 1 },
    { "in-errors", "in-errors", 1 },     { "out-errors", "out-errors", 1 },
    { "in-discards", "in-discards", 1 }, { "out-discards", "out-discards", 1 },
};

static volatile sig_atomic_t interrupted;

static double real(const json_t *row, const char *key)
{
    return json_number_value(json_object_get(row, key));
}

static void add_load(json_t *row, const json_t *now)
{
    double in = real(row, "in-bits");
    double out = real(row, "out-bits");
    double used = json_is_true(json_object_get(now, "half-duplex")) ? in + out
                  : in > out                                        ? in
                                                                    : out;

    if (real(now, "speed") > 0)
        json_object_set_new(row, "load", json_real(100 * used / real(now, "speed")));
}

/* A link that is new, or whose counters began again, has no rates until the next reading. */
static json_t *make_row(const json_t *before, const json_t *now)
{
    static const char *const kept[] = { "name",        "if-index",    "admin-status",
                                        "oper-status", "description", "speed" };
    json_int_t elapsed = member_number(now, "read-at") - member_number(before, "read-at");
    json_t *row = json_object();

    for (size_t i = 0; i < COUNT_OF(kept); i++)
        json_object_set(row, kept[i], json_object_get(now, kept[i]));
    if (member_number(before, "if-index") != member_number(now, "if-index") || elapsed <= 0 ||
        member_number(before, "counted-from") != member_number(now, "counted-from"))
        return row;
    for (const struct rate *rate = rates; rate < rates + COUNT_OF(rates); rate++) {
        json_int_t count = member_number(now, rate->counter) - member_number(before, rate->counter);

        json_object_set_new(
            row, rate->name,
            json_real(count > 0 ? (double)count * rate->factor * SECOND / (double)elapsed : 0));
    }
    add_load(row, now);
    return row;
}

static int compare_rows(const void *left, const void *right)
{
    const json_t *a = *(json_t *const *)left;
    const json_t *b = *(json_t *const *)right;
    int order =
        COMPARE(real(b, "in-bits") + real(b, "out-bits"), real(a, "in-bits") + real(a, "out-bits"));

    return order ? order : COMPARE(member_number(a, "if-index"), member_number(b, "if-index"));
}

/* Both readings are in the order of the indexes. */
static json_t *busiest(const json_t *before, const json_t *now, size_t limit)
{
    json_t **rows = xcalloc(json_array_size(now) + 1, sizeof(json_t *));
    json_t *list = json_array();
    const json_t *link;
    size_t at = 0;
    size_t i;

    json_array_foreach(now, i, link) {
        while (at < json_array_size(before) &&
               member_number(json_array_get(before, at), "if-index") <
                   member_number(link, "if-index"))
            at++;
        rows[i] = make_row(json_array_get(before, at), link);
    }
    sort_array(rows, json_array_size(now), sizeof(json_t *), compare_rows);
    for (i = 0; rows[i]; i++) {
        if (i < limit)
            json_array_append(list, rows[i]);
        json_decref(rows[i]);
    }
    free(rows);
    return list;
}

static struct cell cell_rate(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    return (struct cell){ json_object_get(row, key) ? format_rate(real(row, key), room) : "-",
                          PLAIN };
}

/* Both directions together. */
static struct cell cell_faults(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    double sum;

    snprintf(room, QUANTITY_SIZE, "in-%s", key);
    sum = real(row, room);
    snprintf(room, QUANTITY_SIZE, "out-%s", key);
    sum += real(row, room);
    return (struct cell){ format_rate(sum, room), sum > 0 ? RED : PLAIN };
}

static struct cell cell_load(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    snprintf(room, QUANTITY_SIZE, "%.1f%%", real(row, key));
    return (struct cell){ json_object_get(row, key) ? room : "-",
                          real(row, key) >= 80 ? YELLOW : PLAIN };
}

/* clang-format off */
static const struct column columns[] = {
    { "NAME",        "name",        cell_text,   LEFT,  0 },
    { "OPER",        "oper-status", cell_status, LEFT,  2 },
    { "IN b/s",      "in-bits",     cell_rate,   RIGHT, 0 },
    { "OUT b/s",     "out-bits",    cell_rate,   RIGHT, 0 },
    { "IN p/s",      "in-packets",  cell_rate,   RIGHT, 5 },
    { "OUT p/s",     "out-packets", cell_rate,   RIGHT, 4 },
    { "ERR/s",       "errors",      cell_faults, RIGHT, 6 },
    { "DROP/s",      "discards",    cell_faults, RIGHT, 3 },
    { "LOAD",        "load",        cell_load,   RIGHT, 7 },
    { "SPEED",       "speed",       cell_speed,  RIGHT, 1 },
    { "DESCRIPTION", "description", cell_text,   LEFT,  0 },
};
/* clang-format on */

static void print_sample(const struct ctl *ctl, const json_t *before, const json_t *now, bool live)
{
    struct screen screen = screen_for_stdout();
    json_t *rows = busiest(before, now, live && screen.lines > 2 ? screen.lines - 2 : SIZE_MAX);

    if (ctl->json) {
        screen_put_json(&screen, json_pack("{sO}", "interfaces", rows));
    } else {
        buf_puts(&screen.text, live ? "\033[H\033[J" : "");
        grid_print(&screen, columns, COUNT_OF(columns), rows);
    }
    if (!ctl->json && !live && !json_array_size(rows))
        log_info("no interface matches");
    screen_flush(&screen);
    json_decref(rows);
}

static void on_signal(int number)
{
    interrupted = true;
}

/* Returns false if the user has had enough. Without `keys`, only a signal ends the wait. */
static bool rest(int milliseconds, bool keys)
{
    struct pollfd input = { .fd = keys ? STDIN_FILENO : -1, .events = POLLIN };
    instant end = clock_now() + milliseconds * MILLISECOND;
    char key = 0;

    for (instant left; !interrupted && key != 'q' && (left = end - clock_now()) > 0;) {
        if (poll(&input, 1, (int)(left / MILLISECOND) + 1) > 0 && read(STDIN_FILENO, &key, 1) != 1)
            input.fd = -1;
    }
    return !interrupted && key != 'q';
}

/* Keys then come one by one, and signals end the loop, so that the terminal can be put back. */
static bool take_keyboard(struct termios *saved)
{
    struct termios raw;

    if (tcgetpgrp(STDIN_FILENO) != getpgrp() || tcgetattr(STDIN_FILENO, saved) < 0)
        return false;
    signal(SIGINT, on_signal);
    signal(SIGTERM, on_signal);
    raw = *saved;
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
    return tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0;
}

static json_t *read_counters(struct ctl *ctl, int count, char **arguments)
{
    return ctl_select(ctl, "traffic", count, arguments) ? client_json(&ctl->client) : NULL;
}

int ctl_top(struct ctl *ctl, int count, char **arguments)
{
    bool live = !ctl->json && isatty(STDOUT_FILENO) && !text_equal(getenv("TERM"), "dumb");
    json_t *before = read_counters(ctl, count, arguments);
    struct termios saved;
    bool keys = before && live && take_keyboard(&saved);
    int status;

    for (bool again = true; again && before && rest(ctl->interval, keys); again = live) {
        json_t *now = read_counters(ctl, count, arguments);

        if (now)
            print_sample(ctl, before, now, live);
        json_decref(before);
        before = now;
    }
    if (keys)
        tcsetattr(STDIN_FILENO, TCSANOW, &saved);
    status = before ? EXIT_SUCCESS : EXIT_FAILURE;
    json_decref(before);
    return status;
}
