#include "screen/screen.h"

#include <locale.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

#include "protocol/json.h"
#include "util/alloc.h"
#include "util/text.h"

static size_t extent(const char *variable, size_t reported, size_t usual)
{
    uint64_t given;

    if (getenv(variable) && text_to_number(getenv(variable), UINT16_MAX, &given) && given)
        return (size_t)given;
    return reported ? reported : usual;
}

struct screen screen_for_stdout(void)
{
    const char *no_colour = getenv("NO_COLOR");
    struct winsize size;

    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) < 0)
        return (struct screen){ 0 };
    return (struct screen){
        .colour = !(no_colour && *no_colour) && !text_equal(getenv("TERM"), "dumb"),
        .columns = extent("COLUMNS", size.ws_col, 80),
        .lines = extent("LINES", size.ws_row, 24),
    };
}

void screen_flush(struct screen *screen)
{
    fputs(buf_text(&screen->text), stdout);
    fflush(stdout);
    buf_free(&screen->text);
}

void screen_put(struct screen *screen, enum style style, const char *text)
{
    static const int codes[] = { [BOLD] = 1, [DIM] = 2, [GREEN] = 32, [YELLOW] = 33, [RED] = 31 };
    bool paint = screen->colour && style != PLAIN;

    if (paint)
        buf_printf(&screen->text, "\033[%dm", codes[style]);
    text_escape(&screen->text, text);
    if (paint)
        buf_puts(&screen->text, "\033[0m");
}

/* Our output is UTF-8 whatever the user's locale is. */
static size_t character_width(uint32_t character)
{
    static bool prepared;
    int width;

    if (character < 0x80)
        return 1;
    if (!prepared)
        setlocale(LC_CTYPE, "C.UTF-8");
    prepared = true;
    width = wcwidth((wchar_t)character);
    return width < 0 ? 1 : (size_t)width;
}

/* Appends as much of the escaped text as fits, and returns the columns that this takes. */
static size_t fit(const char *text, size_t limit, struct buf *out)
{
    size_t at = out->length;
    size_t width = 0;

    text_escape(out, text);
    while (at < out->length) {
        uint32_t character;
        size_t length = text_decode(out->data + at, out->length - at, &character);

        if (character_width(character) > limit - width)
            break;
        width += character_width(character);
        at += length;
    }
    buf_truncate(out, at);
    return width;
}

size_t screen_width(const char *text)
{
    struct buf escaped = { 0 };
    size_t width = fit(text, SIZE_MAX, &escaped);

    buf_free(&escaped);
    return width;
}

void screen_put_within(struct screen *screen, const char *text, size_t width)
{
    bool cut = screen_width(text) > width;

    fit(text, width - cut, &screen->text);
    buf_puts(&screen->text, cut ? "…" : "");
}

void screen_put_json(struct screen *screen, json_t *value)
{
    struct buf document = { 0 };

    print_json(value, JSON_INDENT(2) | JSON_REAL_PRECISION(12), &document);
    text_escape_document(&screen->text, document.data, false);
    buf_free(&document);
}

enum style status_style(const char *admin_status, const char *oper_status)
{
    if (strcmp(oper_status, "up") == 0)
        return GREEN;
    if (strcmp(admin_status, "down") == 0)
        return DIM;
    return strstr(oper_status, "down") ? RED : YELLOW;
}

static double scale(double scaled, double base, size_t *power)
{
    for (*power = 0; scaled >= 999.95; ++*power)
        scaled /= base;
    return scaled;
}

static const char *const decimal[] = { "", "k", "M", "G", "T", "P", "E", "Z", "Y" };

const char *format_rate(double rate, char text[QUANTITY_SIZE])
{
    size_t power;
    double scaled = scale(rate, 1000, &power);

    snprintf(text, QUANTITY_SIZE, "%.*f%s", power || (rate > 0 && rate < 0.95) ? 1 : 0, scaled,
             decimal[power]);
    return text;
}

const char *format_time(const char *utc, char text[QUANTITY_SIZE])
{
    struct tm fields = { 0 };
    time_t seconds;

    if (!strptime(utc, "%Y-%m-%dT%H:%M:%S", &fields))
        return "";
    seconds = timegm(&fields);
    tzset();
    strftime(text, QUANTITY_SIZE, "%Y-%m-%d %H:%M:%S %Z", localtime_r(&seconds, &fields));
    return text;
}

const char *format_speed(json_int_t bits, char text[QUANTITY_SIZE])
{
    size_t power;
    double scaled = scale((double)bits, 1000, &power);

    snprintf(text, QUANTITY_SIZE, "%.4g %sb/s", scaled, decimal[power]);
    return text;
}

const char *format_octets(json_int_t octets, char text[QUANTITY_SIZE])
{
    static const char *const prefixes[] = { "", "Ki", "Mi", "Gi", "Ti", "Pi", "Ei" };
    size_t power;
    double scaled = scale((double)octets, 1024, &power);

    snprintf(text, QUANTITY_SIZE, "%.*f %sB", power ? 1 : 0, scaled, prefixes[power]);
    return text;
}

const char *member_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

json_int_t member_number(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

struct buf *screen_label(struct screen *screen, const char *name)
{
    buf_printf(&screen->text, "  %-15s", name);
    return &screen->text;
}

void screen_line(struct screen *screen, const char *name, const char *text)
{
    if (!*text)
        return;
    screen_label(screen, name);
    screen_put(screen, PLAIN, text);
    buf_puts(&screen->text, "\n");
}

const char *yes_or_no(const json_t *object, const char *key, const char *yes, const char *no)
{
    const json_t *value = json_object_get(object, key);

    return !value ? "" : json_is_true(value) ? yes : no;
}

void screen_put_status(struct screen *screen, const json_t *link)
{
    const char *oper = member_text(link, "oper-status");

    screen_put(screen, status_style(member_text(link, "admin-status"), oper), oper);
}

bool member_is_left_out(const json_t *link)
{
    const json_t *lacp = json_object_get(json_object_get(link, "member-state"), "lacp");

    return json_is_false(json_object_get(lacp, "aggregated"));
}
