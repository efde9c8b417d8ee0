/* `ifyangctl show`: one line for each interface. */
#include "ctl/grid.h"
#include "ctl/render.h"
#include "util/alloc.h"
#include "util/text.h"

static struct cell cell_number(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    snprintf(room, QUANTITY_SIZE, NUMBER, member_number(row, key));
    return (struct cell){ room, PLAIN };
}

static struct cell cell_octets(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    return (struct cell){
        format_octets(member_number(json_object_get(row, "statistics"), key), room), PLAIN
    };
}

static struct cell cell_master(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    const char *role = member_text(json_object_get(row, "member-state"), "role");
    bool left_out = member_is_left_out(row);

    snprintf(room, QUANTITY_SIZE, "%s%s", member_text(row, key),
             left_out                     ? " (out)"
             : text_equal(role, "backup") ? " (backup)"
                                          : "");
    return (struct cell){ room, left_out ? RED : PLAIN };
}

/* clang-format off */
static const struct column columns[] = {
    { "INDEX",       "if-index",     cell_number, RIGHT, 5 },
    { "NAME",        "name",         cell_text,   LEFT,  0 },
    { "KIND",        "kind",         cell_text,   LEFT,  7 },
    { "ADMIN",       "admin-status", cell_text,   LEFT,  6 },
    { "OPER",        "oper-status",  cell_status, LEFT,  0 },
    { "MASTER",      "master",       cell_master, LEFT,  9 },
    { "PARENT",      "parent",       cell_text,   LEFT,  8 },
    { "SPEED",       "speed",        cell_speed,  RIGHT, 4 },
    { "MTU",         "mtu",          cell_number, RIGHT, 3 },
    { "IN",          "in-octets",    cell_octets, RIGHT, 2 },
    { "OUT",         "out-octets",   cell_octets, RIGHT, 1 },
    { "DESCRIPTION", "description",  cell_text,   LEFT,  0 },
};
/* clang-format on */

static void print_entries(struct screen *screen, const json_t *list, const char *title,
                          const char *words)
{
    const json_t *entry;
    size_t i;

    json_array_foreach(list, i, entry) {
        if (i == 0) {
            buf_puts(&screen->text, screen->text.length ? "\n" : "");
            screen_put(screen, YELLOW, title);
            buf_puts(&screen->text, "\n");
        }
        buf_puts(&screen->text, "  ");
        screen_put(screen, BOLD, member_text(entry, "name"));
        if (json_object_get(entry, "type"))
            buf_printf(&screen->text, " (%s)", member_text(entry, "type"));
        buf_puts(&screen->text, ": ");
        screen_put(screen, PLAIN, member_text(entry, words));
        buf_puts(&screen->text, "\n");
    }
}

void render_unapplied(struct screen *screen, const json_t *value)
{
    print_entries(screen, json_object_get(value, "unapplied"),
                  "Configured but not applied:", "reason");
    print_entries(screen, json_object_get(value, "drift"),
                  "The kernel differs from the configuration:", "message");
}

void render_table(struct screen *screen, const json_t *value)
{
    grid_print(screen, columns, COUNT_OF(columns), json_object_get(value, "interfaces"));
    render_unapplied(screen, value);
}
