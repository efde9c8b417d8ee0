/* The lines of `ifyangctl show NAME` about a bond or a member. */
#include <string.h>

#include "ctl/render.h"
#include "util/text.h"

static void print_party(struct screen *screen, const char *name, const json_t *party)
{
    const char *system = member_text(party, "system-id");
    struct buf *out = &screen->text;

    if (*system) {
        screen_label(screen, name);
        if (text_equal(system, "00:00:00:00:00:00")) {
            screen_put(screen, RED, "none");
        } else {
            buf_printf(out, "%s, key " NUMBER, system, member_number(party, "key"));
            if (json_object_get(party, "port"))
                buf_printf(out, ", port " NUMBER, member_number(party, "port"));
        }
        buf_puts(out, "\n");
    }
    screen_line(screen, *system ? "" : name, member_text(party, "state"));
}

static void print_parties(struct screen *screen, const json_t *state)
{
    const json_t *lacp = json_object_get(state, "lacp");

    print_party(screen, "LACP actor", json_object_get(lacp, "actor"));
    print_party(screen, "LACP partner", json_object_get(lacp, "partner"));
}

static void print_member(struct screen *screen, const json_t *link)
{
    const json_t *state = json_object_get(link, "member-state");
    const char *monitor = member_text(state, "monitor");
    json_int_t failures = member_number(state, "link-failures");

    buf_printf(&screen->text, "%s, ", member_text(state, "role"));
    if (member_is_left_out(link))
        screen_put(screen, RED, "not in the aggregate, ");
    buf_puts(&screen->text, "monitor ");
    screen_put(screen, text_equal(monitor, "up") ? PLAIN : RED, monitor);
    buf_printf(&screen->text, ", " NUMBER " failure%s\n", failures, failures == 1 ? "" : "s");
}

void render_bonding(struct screen *screen, const json_t *link)
{
    const json_t *bond = json_object_get(link, "bond-state");
    const json_t *member = json_object_get(link, "member-state");
    const char *label = "Members";
    const json_t *lower;
    size_t i;

    screen_line(screen, "Bond mode", member_text(link, "bond-mode"));
    screen_line(screen, "Active member", member_text(bond, "active-member"));
    print_parties(screen, bond);
    json_array_foreach(json_object_get(link, "lower-layers"), i, lower) {
        if (!json_object_get(link, "bond-mode") || !json_object_get(lower, "member-state"))
            continue;
        screen_label(screen, label);
        screen_put(screen, PLAIN, member_text(lower, "name"));
        buf_puts(&screen->text, ": ");
        print_member(screen, lower);
        label = "";
    }
    if (!member)
        return;
    screen_label(screen, "In its bond");
    print_member(screen, link);
    print_parties(screen, member);
}
