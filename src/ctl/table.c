/* `ifyangctl show`: one line for each interface. */
#include "ctl/render.h"
#include "util/alloc.h"

#define GAP 2

enum content { TEXT, STATUS, COUNT, SPEED, OCTETS };

static const struct column {
    const char *title;
    const char *key;
    enum content content;
} columns[] = {
    { "INDEX", "if-index", COUNT },    { "NAME", "name", TEXT },
    { "KIND", "kind", TEXT },          { "ADMIN", "admin-status", TEXT },
    { "OPER", "oper-status", STATUS }, { "SPEED", "speed", SPEED },
    { "MTU", "mtu", COUNT },           { "IN", "in-octets", OCTETS },
    { "OUT", "out-octets", OCTETS },   { "DESCRIPTION", "description", TEXT },
};

/* `row` is NULL for the titles. */
static const char *cell(const struct column *column, const json_t *row, char text[QUANTITY_SIZE])
{
    json_int_t number = member_number(row, column->key);

    if (!row)
        return column->title;
    if (column->content == SPEED)
        return number ? format_speed(number, text) : "-";
    if (column->content == OCTETS)
        return format_octets(member_number(json_object_get(row, "statistics"), column->key), text);
    if (column->content != COUNT)
        return member_text(row, column->key);
    snprintf(text, QUANTITY_SIZE, "%" JSON_INTEGER_FORMAT, number);
    return text;
}

static void measure(const json_t *row, size_t *widths)
{
    for (size_t i = 0; i + 1 < COUNT_OF(columns); i++) {
        char text[QUANTITY_SIZE];
        size_t width = screen_width(cell(&columns[i], row, text));

        widths[i] = width > widths[i] ? width : widths[i];
    }
}

/* Padding is held back until something follows it, so no line ends in spaces. */
static void print_row(struct screen *screen, const json_t *row, const size_t *widths)
{
    size_t padding = 0;

    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const struct column *column = &columns[i];
        char room[QUANTITY_SIZE];
        const char *text = cell(column, row, room);
        size_t spare = widths[i] ? widths[i] - screen_width(text) : 0;
        bool right = column->content >= COUNT;
        enum ink ink = row ? PLAIN : BOLD;

        if (row && column->content == STATUS)
            ink = status_ink(member_text(row, "admin-status"), text);
        if (*text) {
            buf_printf(&screen->text, "%*s", (int)(padding + (right ? spare : 0)), "");
            screen_put(screen, ink, text);
        }
        padding = (*text ? 0 : padding) + (right ? 0 : spare) + GAP;
    }
    buf_puts(&screen->text, "\n");
}

void render_unapplied(struct screen *screen, const json_t *value)
{
    const json_t *entry;
    size_t i;

    json_array_foreach(json_object_get(value, "unapplied"), i, entry) {
        if (i == 0) {
            buf_puts(&screen->text, screen->text.length ? "\n" : "");
            screen_put(screen, YELLOW, "Configured but not applied:");
            buf_puts(&screen->text, "\n");
        }
        buf_puts(&screen->text, "  ");
        screen_put(screen, BOLD, member_text(entry, "name"));
        buf_printf(&screen->text, " (%s): ", member_text(entry, "type"));
        screen_put(screen, PLAIN, member_text(entry, "reason"));
        buf_puts(&screen->text, "\n");
    }
}

void render_table(struct screen *screen, const json_t *value)
{
    const json_t *rows = json_object_get(value, "interfaces");
    size_t widths[COUNT_OF(columns)] = { 0 };
    const json_t *row;
    size_t i;

    measure(NULL, widths);
    json_array_foreach(rows, i, row)
        measure(row, widths);
    print_row(screen, NULL, widths);
    json_array_foreach(rows, i, row)
        print_row(screen, row, widths);
    render_unapplied(screen, value);
}
