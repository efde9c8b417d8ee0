/* The lines of `ifyangctl show NAME` about Ethernet's errors and flow control. */
#include "ctl/render.h"
#include "util/text.h"

static void print_errors(struct screen *screen, const json_t *state)
{
    bool found = false;
    const json_t *count;
    const char *name;

    screen_label(screen, "Ethernet");
    json_object_foreach((json_t *)state, name, count) {
        if (!json_integer_value(count))
            continue;
        buf_printf(&screen->text, "%s" NUMBER " %s", found ? ", " : "", json_integer_value(count),
                   name);
        found = true;
    }
    buf_puts(&screen->text, found ? "\n" : "no errors or collisions\n");
}

static void print_pause(struct screen *screen, const json_t *pause)
{
    const char *admin = member_text(pause, "admin-mode");
    struct buf *out = screen_label(screen, "Flow control");

    buf_puts(out, member_text(pause, "oper-mode"));
    if (!text_equal(admin, member_text(pause, "oper-mode")))
        buf_printf(out, " (set to %s)", admin);
    if (json_object_get(pause, "in-frames"))
        buf_printf(out, ", " NUMBER " pause frames in", member_number(pause, "in-frames"));
    if (json_object_get(pause, "out-frames"))
        buf_printf(out, ", " NUMBER " pause frames out", member_number(pause, "out-frames"));
    buf_puts(out, "\n");
}

void render_ethernet(struct screen *screen, const json_t *link)
{
    const json_t *state = json_object_get(link, "ethernet-state");

    if (state)
        print_errors(screen, state);
    if (json_object_get(state, "pause"))
        print_pause(screen, json_object_get(state, "pause"));
}
