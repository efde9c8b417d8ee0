#include "ctl/screen.h"

#include <locale.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

#include "util/alloc.h"
#include "util/text.h"

struct screen screen_for_stdout(void)
{
    const char *no_colour = getenv("NO_COLOR");

    return (struct screen){
        .colour = isatty(STDOUT_FILENO) && !(no_colour && *no_colour) &&
                  !text_equal(getenv("TERM"), "dumb"),
    };
}

void screen_put(struct screen *screen, enum ink ink, const char *text)
{
    static const int codes[] = { [BOLD] = 1, [DIM] = 2, [GREEN] = 32, [YELLOW] = 33, [RED] = 31 };
    bool paint = screen->colour && ink != PLAIN;

    if (paint)
        buf_printf(&screen->text, "\033[%dm", codes[ink]);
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

size_t screen_width(const char *text)
{
    struct buf escaped = { 0 };
    size_t width = 0;

    text_escape(&escaped, text);
    for (size_t at = 0; at < escaped.length;) {
        uint32_t character;

        at += text_decode(escaped.data + at, escaped.length - at, &character);
        width += character_width(character);
    }
    buf_free(&escaped);
    return width;
}

enum ink status_ink(const char *admin_status, const char *oper_status)
{
    if (strcmp(oper_status, "up") == 0)
        return GREEN;
    if (strcmp(admin_status, "down") == 0)
        return DIM;
    return strstr(oper_status, "down") ? RED : YELLOW;
}

static double scale(json_int_t number, double base, size_t *power)
{
    double scaled = (double)number;

    for (*power = 0; scaled >= 999.95; ++*power)
        scaled /= base;
    return scaled;
}

const char *format_speed(json_int_t bits, char text[QUANTITY_SIZE])
{
    static const char *const prefixes[] = { "", "k", "M", "G", "T", "P", "E" };
    size_t power;
    double scaled = scale(bits, 1000, &power);

    snprintf(text, QUANTITY_SIZE, "%.4g %sb/s", scaled, prefixes[power]);
    return text;
}

const char *format_octets(json_int_t octets, char text[QUANTITY_SIZE])
{
    static const char *const prefixes[] = { "", "Ki", "Mi", "Gi", "Ti", "Pi", "Ei" };
    size_t power;
    double scaled = scale(octets, 1024, &power);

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
