/* Lines for snmpd's own interface tables, which ours take the place of. */
#include <inttypes.h>
#include <string.h>

#include "doctor/aliases.h"
#include "util/netsnmp.h"
#include "util/text.h"

#define CHECK "ineffective"
#define PREFIXES "include_ifmib_iface_prefix"

/* A "*" is meant to end a prefix, and nothing else in the name is special. */
void leftovers_add_glob(struct buf *out, const char *name)
{
    for (; *name && *name != '*'; name++)
        buf_add(out, strchr("?[\\,#\"'", *name) ? "?" : name, 1);
    buf_puts(out, *name ? "*" : "");
}

/* interface NAME TYPE SPEED. Of several lines that match, the last counts, there as with us. */
static void check_interface(struct doctor *doctor, const struct line *line)
{
    char *end;
    uint64_t speed = strtoull(line_word(line, 3), &end, 0);
    struct buf setting = { 0 };

    if (patterns_find(&doctor->settings.defaults.bandwidth, line->words[1], NULL))
        return;
    find(doctor, ADVICE, CHECK, line,
         "this `interface` line has no effect; ifyangd has the settings `bandwidth` and `if-type` "
         "in its place");
    if (speed && !*end) {
        buf_puts(&setting, "bandwidth ");
        leftovers_add_glob(&setting, line_word(line, 1));
        buf_printf(&setting, " %" PRIu64, speed);
        cure_add_setting(doctor, setting.data);
        buf_free(&setting);
    }
    cure_drop_line(doctor, line);
    cure_restart_snmpd(doctor);
}

/*
 * Net-SNMP reads the expression with PCRE if it was built with that. Otherwise it is a basic one,
 * in which a backslash does the opposite for these characters.
 */
static void add_as_extended(struct buf *out, const char *at, const char *end)
{
#if defined(HAVE_PCRE_H) || defined(HAVE_PCRE2_H)
    const char *const inverted = "";
#else
    const char *const inverted = "(){}|+?";
#endif

    for (; at < end; at++) {
        bool is_escaped = *at == '\\' && at + 1 < end;

        at += is_escaped;
        if (is_escaped && *at == 'd' && !*inverted) {
            buf_puts(out, "[0-9]");
            continue;
        }
        buf_puts(out, is_escaped != (strchr(inverted, *at) != NULL) ? "\\" : "");
        buf_add(out, at, 1);
    }
}

void leftovers_add_include(struct buf *out, const struct line *line)
{
    buf_puts(out, "include");
    for (const char *at = line->text; *(at += strspn(at, " \t"));) {
        const char *end = at + strcspn(at, " \t");

        buf_puts(out, " " PATTERN_REGEX);
        add_as_extended(out, at, end);
        at = end;
    }
}

/* Whether ifyangd serves a link that these settings would hide. */
static bool serves_more(const struct doctor *doctor, const struct buf *lines)
{
    struct settings settings;
    struct error error;
    const json_t *link;
    size_t i;
    bool more = !doctor->show && !doctor->settings.filter.include.count;

    settings_init(&settings);
    settings_read(&settings, buf_text(lines), lines->length, &error);
    json_array_foreach(doctor_links(doctor), i, link)
        more |= !filter_admits(&settings.filter, member_text(link, "name"));
    settings_clear(&settings);
    return more;
}

/* The lines may stay, for snmpd's other tables, once we hide the same links. */
static void check_prefixes(struct doctor *doctor)
{
    const struct line *first = conf_next(&doctor->conf, PREFIXES, NULL);
    struct buf lines = { 0 };

    LINES_FOREACH(line, &doctor->conf, PREFIXES) {
        buf_puts(&lines, line == first ? "" : "\n");
        leftovers_add_include(&lines, line);
    }
    if (first && serves_more(doctor, &lines)) {
        find(doctor, ADVICE, CHECK, first,
             "`" PREFIXES
             "` has no effect on ifyangd, so the links that it hid are served, and send traps");
        for (char *rest = lines.data; rest;)
            cure_add_setting(doctor, strsep(&rest, "\n"));
    }
    buf_free(&lines);
}

/* ifXTable .INDEX 14:TRAPS 18:ALIAS $, in snmpd's persistent file. */
static bool has_lost_alias(const struct doctor *doctor, const struct line *line)
{
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link) {
        if (member_number(link, "if-index") ==
            strtol(line->words[1] + (line->words[1][0] == '.'), NULL, 10))
            return aliases_line_has_one(line) && !json_object_get(link, "description");
    }
    return false;
}

static void check_aliases(struct doctor *doctor)
{
    LINES_FOREACH(line, &doctor->conf, "ifXTable") {
        if (has_lost_alias(doctor, line)) {
            find(doctor, ADVICE, CHECK, line,
                 "snmpd has stored an ifAlias for a link that has no description in ifyangd");
            cure_with(doctor, "sudo ifyangctl import-aliases ", line->file, "");
            return;
        }
    }
}

void check_leftovers(struct doctor *doctor)
{
    if (*doctor->context)
        return;
    LINES_FOREACH(line, &doctor->conf, "interface")
        check_interface(doctor, line);
    LINES_FOREACH(line, &doctor->conf,
                  "ifmib_max_num_ifaces interface_fadeout interface_replace_old") {
        find(doctor, ADVICE, CHECK, line,
             "`%s` has no effect on ifyangd, which serves each link for as long as it exists, "
             "unless `exclude` hides it",
             line->words[0]);
        cure_drop_line(doctor, line);
        cure_restart_snmpd(doctor);
    }
    check_prefixes(doctor);
    check_aliases(doctor);
}
