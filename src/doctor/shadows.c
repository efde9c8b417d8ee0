/* Lines that register an OID where we do. The longer OID wins, and then the lower priority. */
#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#include "doctor/labels.h"
#include "util/text.h"

/* mib-2's own length. A line on all of that is meant as a fallback. */
#define BROAD 6

#define CLAIMS "pass pass_persist override proxy exec sh extend extend-sh"

struct claim {
    struct name name;
    const char *context;
    long priority;
    size_t at; /* of the OID among the line's words */
};

static struct claim claim_of(const struct line *line)
{
    struct claim claim = { .context = "", .priority = 127 };
    const char *value = NULL;
    size_t at = 1;

    if (line_is(line, "proxy")) {
        at = line_find_option(line, "-Cn", &value) + 1;
        claim.context = value ? value : "";
    } else if (line_is(line, "pass pass_persist")) {
        at = line_find_option(line, "-p", &value);
        claim.priority = value ? strtol(value, NULL, 10) : claim.priority;
    } else if (text_equal(line_word(line, 1), "-rw")) {
        at = 2;
    }
    /* The first word of these is a name unless it has a dot, and their tables are below the OID. */
    if (line_is(line, "exec sh extend extend-sh") && line_word(line, 1)[0] != '.')
        return claim;
    claim.at = at;
    claim.name = name_parse(line_word(line, at));
    if (line_is(line, "exec sh extend extend-sh") && claim.name.length)
        claim.name.subs[claim.name.length++] = 1;
    return claim;
}

/* In one command, so that the line stays if ifyangctl fails. */
static void cure_drop_after(struct doctor *doctor, const struct line *line, const char *command,
                            const char *word, const char *more)
{
    struct buf rest = { 0 };

    buf_printf(&rest, "%s && sudo sed -i '%us/^/#/' ", more, line->number);
    cure_quote(&rest, line->file);
    cure_configure(doctor, command, word, rest.data);
    buf_free(&rest);
}

static bool lacks_program(const struct line *line, const struct claim *claim)
{
    const char *program = line_word(line, claim->at + 1);

    return line_is(line, "pass pass_persist") && program[0] == '/' && !strchr(program, ' ') &&
           access(program, F_OK) < 0 && errno == ENOENT;
}

/* Labels from another source are a choice, as long as pollers get them. */
static void report_labels(struct doctor *doctor, const struct line *line, const char *object)
{
    enum labels labels = labels_look(doctor);
    bool works = text_equal(object, "ifAlias") && labels != LABELS_MISSING;

    find(doctor, works ? ADVICE : BROKEN, "shadow", line, "this `%s` line %s %s%s; %s",
         line->words[0], works ? "serves" : "shadows", object,
         works ? " in ifyangd's place, so traps carry other labels than polls show, and a SET of "
                 "ifAlias fails"
         : labels == LABELS_MISSING ? ", and a walk finds no label"
                                    : ", so pollers get its values and not ours",
         labels == LABELS_UNKNOWN
             ? "once a community or user can read ifAlias over loopback, this stores its labels "
               "and removes it:"
             : "this stores its labels as they are now, and removes it:");
    if (labels == LABELS_UNKNOWN)
        cure_is_optional(doctor);
    cure_drop_after(doctor, line, "import-aliases", "--from-snmpd", "");
}

static const char *link_at(const struct doctor *doctor, const char *object, const struct name *name)
{
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link) {
        struct name cell = name_of_cell(object, link);

        if (name_holds(&cell, name))
            return member_text(link, "name");
    }
    return NULL;
}

/* override OID TYPE VALUE becomes a bandwidth. Only its owner knows what a script's speeds are. */
static void report_speed(struct doctor *doctor, const struct line *line, const struct claim *claim,
                         const char *object)
{
    const char *link = line_is(line, "override") ? link_at(doctor, object, &claim->name) : NULL;
    char bandwidth[40];
    uint64_t speed;

    if (!link || !text_to_number(line_word(line, claim->at + 2), UINT32_MAX - 1, &speed))
        speed = 0;
    find(doctor, BROKEN, "shadow", line,
         "this `%s` line shadows %s, so pollers get its values and not ours; %s", line->words[0],
         object,
         speed ? "this keeps its speed:"
               : "keep its speeds with `ifyangctl set NAME bandwidth 10G`, and then run:");
    if (!speed) {
        cure_is_optional(doctor);
        cure_drop_line(doctor, line);
        return;
    }
    snprintf(bandwidth, sizeof bandwidth, " bandwidth %" PRIu64 "%s", speed,
             text_equal(object, "ifHighSpeed") ? "M" : "");
    cure_drop_after(doctor, line, "set", link, bandwidth);
}

static void report_shadow(struct doctor *doctor, const struct line *line, const struct claim *claim,
                          const char *object)
{
    struct name alias = name_parse("ifAlias");
    bool has_values = !lacks_program(line, claim);

    if (has_values && (name_holds(&alias, &claim->name) || name_holds(&claim->name, &alias))) {
        report_labels(doctor, line, object);
    } else if (has_values && strstr(object, "Speed")) {
        report_speed(doctor, line, claim, object);
    } else {
        find(doctor, BROKEN, "shadow", line, "this `%s` line shadows %s, %s", line->words[0],
             object,
             has_values ? "so pollers get its values and not ours" : "and its program is missing");
        cure_drop_line(doctor, line);
    }
}

/* Returns whether the line shadows something. */
static bool check_line(struct doctor *doctor, const struct line *line, const struct claim *claim)
{
    SUBTREES_FOREACH(at) {
        struct name root = name_of_subtree(at);
        bool inside = name_holds(&root, &claim->name);
        bool wins = inside && (at->claim == CLAIM_YIELDS || claim->name.length > root.length ||
                               claim->priority <= at->claim);
        const char *object = object_at(at, &claim->name);

        if (!inside && (claim->name.length <= BROAD || !name_holds(&claim->name, &root)))
            continue;
        if (!wins) {
            find(doctor, ADVICE, "ineffective", line,
                 "this `%s` line has no effect on %s, which ifyangd serves", line->words[0],
                 object);
            cure_drop_line(doctor, line);
        } else if (at->claim != CLAIM_REQUIRED) {
            find(doctor, ADVICE, "shadow", line,
                 "this `%s` line serves %s in ifyangd's place; if you did not intend that:",
                 line->words[0], object);
            cure_is_optional(doctor);
            cure_drop_line(doctor, line);
        } else {
            report_shadow(doctor, line, claim, object);
        }
        cure_restart_snmpd(doctor);
        return wins;
    }
    return false;
}

bool is_taken(const struct doctor *doctor, const struct mib_subtree *subtree)
{
    struct name root = name_of_subtree(subtree);

    LINES_FOREACH(line, &doctor->conf, CLAIMS) {
        struct claim claim = claim_of(line);

        if (text_equal(claim.context, doctor->context) && name_holds(&root, &claim.name))
            return true;
    }
    return false;
}

void check_shadows(struct doctor *doctor)
{
    LINES_FOREACH(line, &doctor->conf, CLAIMS) {
        struct claim claim = claim_of(line);

        if (text_equal(claim.context, doctor->context))
            doctor->is_shadowed |= check_line(doctor, line, &claim);
    }
    if (!doctor->is_shadowed && conf_is_whole(&doctor->conf))
        find(doctor, FINE, "shadow", NULL,
             "no line of snmpd.conf takes over an object that ifyangd serves");
}
