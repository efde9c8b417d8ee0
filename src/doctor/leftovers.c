/* Lines for snmpd's own interface tables, which ours take the place of. */
#include <inttypes.h>
#include <regex.h>
#include <string.h>

#include "doctor/doctor.h"
#include "util/text.h"

#define CHECK "ineffective"
#define PREFIXES "include_ifmib_iface_prefix"

/* snmpd's name is a prefix if it has a "*", and nothing else in it is special. */
static void add_name_as_glob(struct buf *out, const char *name)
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

    find(doctor, ADVICE, CHECK, line,
         "this `interface` line has no effect; ifyangd reports a link's own type, and takes its "
         "speed from the setting `bandwidth`");
    if (speed && !*end) {
        buf_puts(&setting, "bandwidth ");
        add_name_as_glob(&setting, line_word(line, 1));
        buf_printf(&setting, " %" PRIu64, speed);
        cure_add_setting(doctor, setting.data);
        buf_free(&setting);
    }
    cure_drop_line(doctor, line);
    cure_restart_snmpd(doctor);
}

static bool matches(const char *expression, const char *name)
{
    regex_t compiled;
    bool found;

    if (regcomp(&compiled, expression, REG_EXTENDED | REG_NOSUB) != 0)
        return false;
    found = regexec(&compiled, name, 0, NULL, 0) == 0;
    regfree(&compiled);
    return found;
}

/* Returns false, and appends nothing, if no glob says the same. */
static bool add_as_glob(struct buf *out, const char *expression)
{
    bool at_start = expression[0] == '^';
    bool open = true; /* at its end */

    if (strpbrk(expression, "()|+?{\\") || strstr(expression, "[^"))
        return false;
    for (const char *star = expression; (star = strchr(star, '*')); star++) {
        if (star == expression || star[-1] != '.')
            return false;
    }
    buf_puts(out, at_start ? " " : " *");
    for (const char *at = expression + at_start; *at; at++) {
        open = *at != '$' && *at != '*';
        if (*at != '$' && at[1] != '*')
            buf_add(out, *at == '.' ? "?" : at, 1);
    }
    buf_puts(out, open ? "*" : "");
    return true;
}

static void add_patterns(const struct doctor *doctor, const char *expression, struct buf *setting)
{
    const json_t *link;
    size_t i;

    if (add_as_glob(setting, expression))
        return;
    json_array_foreach(doctor_links(doctor), i, link) {
        if (matches(expression, member_text(link, "name")))
            buf_printf(setting, " %s", member_text(link, "name"));
    }
}

static bool snmpd_would_serve(const struct doctor *doctor, const char *name)
{
    LINES_FOREACH(line, &doctor->conf, PREFIXES) {
        for (size_t i = 1; i < line->count; i++) {
            if (matches(line->words[i], name))
                return true;
        }
    }
    return false;
}

/* The lines may stay, for snmpd's other tables, once we hide the same links. */
static void check_prefixes(struct doctor *doctor)
{
    const struct line *first = conf_next(&doctor->conf, PREFIXES, NULL);
    struct buf setting = { 0 };
    size_t returned = 0;
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link)
        returned += first && !snmpd_would_serve(doctor, member_text(link, "name"));
    if (!first || (doctor->show && !returned))
        return;
    buf_puts(&setting, "include");
    LINES_FOREACH(line, &doctor->conf, PREFIXES) {
        for (i = 1; i < line->count; i++)
            add_patterns(doctor, line->words[i], &setting);
    }
    find(doctor, ADVICE, CHECK, first,
         "`" PREFIXES
         "` has no effect on ifyangd, so the links that it hid are served, and send traps");
    if (strchr(setting.data, ' ')) {
        cure_add_setting(doctor, setting.data);
    } else {
        cure_drop_line(doctor, first);
        cure_restart_snmpd(doctor);
    }
    buf_free(&setting);
}

/* ifXTable .INDEX 14:TRAPS 18:ALIAS $, in snmpd's persistent file. */
static bool has_lost_alias(const struct doctor *doctor, const struct line *line)
{
    const char *alias = line_word(line, 3);
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link) {
        if (member_number(link, "if-index") ==
            strtol(line->words[1] + (line->words[1][0] == '.'), NULL, 10))
            return strncmp(alias, "18:", 3) == 0 && alias[3] && !text_equal(alias + 3, "\"\"") &&
                   !text_equal(alias + 3, "0x") && !json_object_get(link, "description");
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
