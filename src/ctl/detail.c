/* `ifyangctl show NAME`. */
#include <string.h>

#include "ctl/render.h"
#include "util/alloc.h"

static void print_identity(struct screen *screen, const json_t *link)
{
    const json_t *item;
    size_t i;

    screen_put(screen, BOLD, member_text(link, "name"));
    buf_puts(&screen->text, "\n");
    screen_line(screen, "Description", member_text(link, "description"));
    buf_printf(screen_label(screen, "Index"), NUMBER "\n", member_number(link, "if-index"));
    json_array_foreach(json_object_get(link, "alternative-names"), i, item)
        screen_line(screen, i ? "" : "Also named", json_string_value(item));
    screen_line(screen, "Driver", member_text(link, "driver"));
    screen_line(screen, "Type", member_text(link, "type"));
    buf_printf(screen_label(screen, "Kind"), "%s%s\n", member_text(link, "kind"),
               yes_or_no(link, "created", ", created by ifyangd", ""));
    screen_label(screen, "Properties");
    json_array_foreach(json_object_get(link, "properties"), i, item)
        buf_printf(&screen->text, "%s%s", i ? ", " : "", json_string_value(item));
    buf_puts(&screen->text, i ? "\n" : "none\n");
    if (member_number(link, "vlan-id"))
        buf_printf(screen_label(screen, "VLAN"), NUMBER "\n", member_number(link, "vlan-id"));
}

static void print_state(struct screen *screen, const json_t *link)
{
    char when[QUANTITY_SIZE];
    const char *since = format_time(member_text(link, "last-change"), when);
    json_int_t speed = member_number(link, "speed");
    char text[QUANTITY_SIZE];

    buf_printf(screen_label(screen, "Admin"), "%s%s\n", member_text(link, "admin-status"),
               yes_or_no(link, "enabled", " (configured up)", " (configured down)"));
    screen_label(screen, "Oper");
    screen_put_status(screen, link);
    buf_printf(&screen->text, "%s%s\n", *since ? " since " : "", since);
    buf_printf(screen_label(screen, "Speed"), "%s%s%s\n",
               speed ? format_speed(speed, text) : "unknown",
               yes_or_no(link, "full-duplex", ", full duplex", ", half duplex"),
               yes_or_no(link, "auto-negotiation", ", negotiated", ""));
    buf_printf(screen_label(screen, "MTU"), NUMBER "\n", member_number(link, "mtu"));
    screen_line(screen, "Address", member_text(link, "phys-address"));
    screen_line(screen, "Permanent", member_text(link, "permanent-address"));
    screen_line(screen, "Promiscuous", yes_or_no(link, "promiscuous", "yes", ""));
    buf_printf(screen_label(screen, "Carrier"), NUMBER " transition%s\n",
               member_number(link, "carrier-transitions"),
               member_number(link, "carrier-transitions") == 1 ? "" : "s");
    buf_printf(screen_label(screen, "Link traps"), "%s%s\n",
               yes_or_no(link, "traps", "enabled", "disabled"),
               yes_or_no(link, "traps-damped", ", damped while it flaps", ""));
}

static void print_bridge_port(struct screen *screen, const json_t *link)
{
    const json_t *port = json_object_get(link, "bridge-port");
    const char *vlans = member_text(port, "vlans");
    const char *untagged = member_text(port, "untagged-vlans");
    struct buf *out;

    if (!port)
        return;
    screen_line(screen, "Bridge port", member_text(port, "stp-state"));
    out = screen_label(screen, "Port VLANs");
    if (!json_is_true(json_object_get(port, "vlan-filtering")))
        buf_printf(out, "%s, as its bridge does not filter by VLAN\n", vlans);
    else if (json_object_get(port, "pvid"))
        buf_printf(out, "%s; untagged %s; PVID " NUMBER "\n", vlans, *untagged ? untagged : "none",
                   member_number(port, "pvid"));
    else
        buf_printf(out, "%s; untagged %s; no PVID\n", *vlans ? vlans : "none",
                   *untagged ? untagged : "none");
}

static void print_addresses(struct screen *screen, const json_t *link)
{
    const json_t *address;
    size_t i;

    json_array_foreach(json_object_get(link, "addresses"), i, address) {
        const char *status = member_text(address, "status");
        bool usable = !*status || strcmp(status, "preferred") == 0;

        buf_printf(screen_label(screen, i ? "" : "IP addresses"), "%s/" NUMBER " (%s%s",
                   member_text(address, "ip"), member_number(address, "prefix-length"),
                   yes_or_no(address, "configured", "configured", member_text(address, "origin")),
                   usable ? "" : ", ");
        screen_put(screen, usable ? PLAIN : YELLOW, usable ? "" : status);
        buf_puts(&screen->text, ")\n");
    }
}

static void print_traffic(struct screen *screen, const json_t *statistics, const char *name,
                          const char *direction)
{
    static const char *const counters[][2] = {
        { "unicast-pkts", "unicast" },     { "multicast-pkts", "multicast" },
        { "broadcast-pkts", "broadcast" }, { "errors", "errors" },
        { "discards", "discards" },
    };
    char text[QUANTITY_SIZE];
    char key[32];

    snprintf(key, sizeof key, "%s-octets", direction);
    buf_puts(screen_label(screen, name), format_octets(member_number(statistics, key), text));
    for (size_t i = 0; i < COUNT_OF(counters); i++) {
        snprintf(key, sizeof key, "%s-%s", direction, counters[i][0]);
        if (json_object_get(statistics, key))
            buf_printf(&screen->text, ", " NUMBER " %s", member_number(statistics, key),
                       counters[i][1]);
    }
    buf_puts(&screen->text, "\n");
}

static void print_branches(struct screen *screen, const json_t *layers, struct buf *indent)
{
    size_t depth = indent->length;
    const json_t *layer;
    size_t i;

    json_array_foreach(layers, i, layer) {
        bool last = i + 1 == json_array_size(layers);

        buf_printf(&screen->text, "%s%s", indent->data, last ? "└─ " : "├─ ");
        screen_put(screen, PLAIN, member_text(layer, "name"));
        buf_printf(&screen->text, " (%s) ", member_text(layer, "kind"));
        screen_put_status(screen, layer);
        buf_puts(&screen->text, "\n");
        buf_puts(indent, last ? "   " : "│  ");
        print_branches(screen, json_object_get(layer, "layers"), indent);
        buf_truncate(indent, depth);
    }
}

static void print_layers(struct screen *screen, const json_t *link, const char *name,
                         const char *key)
{
    const json_t *layers = json_object_get(link, key);
    struct buf indent = { 0 };

    if (!json_array_size(layers))
        return;
    screen_line(screen, name, member_text(link, "name"));
    buf_printf(&indent, "%17s", "");
    print_branches(screen, layers, &indent);
    buf_free(&indent);
}

void render_detail(struct screen *screen, const json_t *value)
{
    const json_t *link = json_array_get(json_object_get(value, "interfaces"), 0);
    const json_t *statistics = json_object_get(link, "statistics");
    char when[QUANTITY_SIZE];

    if (link) {
        print_identity(screen, link);
        print_state(screen, link);
        render_bonding(screen, link);
        print_bridge_port(screen, link);
        print_addresses(screen, link);
        print_traffic(screen, statistics, "In", "in");
        print_traffic(screen, statistics, "Out", "out");
        render_ethernet(screen, link);
        screen_line(screen, "Discontinuity",
                    format_time(member_text(statistics, "discontinuity-time"), when));
        print_layers(screen, link, "Layers above", "higher-layers");
        print_layers(screen, link, "Layers below", "lower-layers");
    }
    render_unapplied(screen, value);
}
