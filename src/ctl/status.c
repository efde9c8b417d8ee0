/* `ifyangctl status` and `monitor`. */
#include <string.h>

#include "ctl/render.h"

static void print_changes(struct screen *screen, const json_t *value)
{
    if (json_object_get(value, "changes-refused")) {
        screen_label(screen, "All changes");
        screen_put(screen, RED, "refused: ");
        screen_put(screen, PLAIN, member_text(value, "changes-refused"));
        buf_puts(&screen->text, "\n");
    } else {
        screen_line(
            screen, "Link changes",
            json_is_true(json_object_get(value, "read-only"))
                ? "refused (read-only)"
                : yes_or_no(value, "can-change-links", "allowed", "refused (no CAP_NET_ADMIN)"));
    }
    if (json_object_get(value, "confirm-within"))
        buf_printf(screen_label(screen, "Unconfirmed"),
                   "a change is undone in " NUMBER " s, unless `ifyangctl confirm` keeps it\n",
                   member_number(value, "confirm-within"));
}

void render_status(struct screen *screen, const json_t *value)
{
    const json_t *agentx = json_object_get(value, "agentx");
    const json_t *traps = json_object_get(value, "notifications");
    const char *state = member_text(agentx, "state");
    char when[QUANTITY_SIZE];

    buf_printf(&screen->text, "ifyangd %s, running since %s\n", member_text(value, "version"),
               format_time(member_text(value, "started"), when));
    screen_label(screen, "AgentX master");
    screen_put(screen, strcmp(state, "connected") == 0 ? GREEN : RED, state);
    buf_puts(&screen->text, " at ");
    screen_put(screen, PLAIN, member_text(agentx, "address"));
    buf_puts(&screen->text, "\n");
    screen_line(screen, "Cause", member_text(agentx, "cause"));
    screen_line(screen, "SNMP context", member_text(agentx, "context"));
    buf_printf(screen_label(screen, "Interfaces"), NUMBER "\n", member_number(value, "interfaces"));
    buf_printf(screen_label(screen, "Configured"), NUMBER ", of which " NUMBER " not applied\n",
               member_number(value, "configured"), member_number(value, "unapplied"));
    if (member_number(value, "drifted"))
        buf_printf(screen_label(screen, "Drift"),
                   "the kernel lacks " NUMBER
                   " of the configured values; `ifyangctl show` lists them\n",
                   member_number(value, "drifted"));
    buf_printf(screen_label(screen, "Notifications"),
               NUMBER " sent, " NUMBER " queued, " NUMBER " dropped\n",
               member_number(traps, "sent"), member_number(traps, "queued"),
               member_number(traps, "dropped"));
    buf_printf(screen_label(screen, "Netlink"), NUMBER " overruns\n",
               member_number(value, "netlink-overruns"));
    if (member_number(value, "accelerator-pages"))
        buf_printf(screen_label(screen, "Accelerator"), NUMBER " pages served\n",
                   member_number(value, "accelerator-pages"));
    print_changes(screen, value);
}

void render_event(struct screen *screen, const json_t *value)
{
    const char *event = member_text(value, "event");
    const char *was = member_text(value, "old-oper-status");
    bool moved = *was && strcmp(was, member_text(value, "oper-status")) != 0;
    char when[QUANTITY_SIZE];

    screen_put(screen, DIM, format_time(member_text(value, "time"), when));
    buf_puts(&screen->text, "  ");
    if (strcmp(event, "lost") == 0) {
        buf_printf(&screen->text, NUMBER " events were lost, as they were not read in time\n",
                   member_number(value, "count"));
        return;
    }
    screen_put(screen, BOLD, member_text(value, "name"));
    buf_printf(&screen->text, "  %s", moved ? was : *was ? "still" : event);
    if (strcmp(event, "renamed") == 0) {
        buf_puts(&screen->text, " from ");
        screen_put(screen, PLAIN, member_text(value, "old-name"));
    } else if (*was || strcmp(event, "added") == 0) {
        buf_puts(&screen->text, moved ? " -> " : *was ? " " : ", ");
        screen_put_status(screen, value);
        buf_printf(&screen->text, " (admin %s)", member_text(value, "admin-status"));
    }
    buf_puts(&screen->text, "\n");
}
