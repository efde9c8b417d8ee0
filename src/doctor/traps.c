/* Whether linkUp and linkDown reach a receiver, once, and without holding up snmpd. */
#include <string.h>

#include "doctor/doctor.h"
#include "doctor/objects.h"
#include "util/text.h"

#define CHECK "traps"

/* Our own cure, run with its word in capitals left in. */
static bool is_placeholder(const struct line *line)
{
    return text_equal(line_word(line, 1), "RECEIVER");
}

static bool lacks_engine_id(const struct line *line)
{
    const char *engine;

    line_find_option(line, "-e", &engine);
    return text_equal(engine, "0xENGINE-ID");
}

static void check_receivers(struct doctor *doctor)
{
    const struct line *receiver = NULL;

    LINES_FOREACH(line, &doctor->conf, TRAP_RECEIVERS) {
        if (is_placeholder(line)) {
            find(doctor, ADVICE, CHECK, line,
                 "this line has the word RECEIVER in place of an address");
            cure_drop_line(doctor, line);
            cure_restart_snmpd(doctor);
        } else if (lacks_engine_id(line)) {
            find(doctor, ADVICE, CHECK, line, "put the receiver's engine id in place of ENGINE-ID");
        } else if (!receiver) {
            receiver = line;
        }
    }
    if (receiver) {
        find(doctor, FINE, CHECK, receiver, "traps have a receiver");
    } else if (conf_is_whole(&doctor->conf)) {
        find(doctor, ADVICE, CHECK, NULL,
             "snmpd has no trap receiver, so linkUp and linkDown go nowhere; fill in and run:");
        cure_is_optional(doctor);
        cure_add_line(doctor, doctor->main_file, "trap2sink RECEIVER COMMUNITY");
        cure_restart_snmpd(doctor);
    }
}

/* Without the receiver's engine id, snmpd asks for it and waits, at each trap until it has it. */
static void check_informs(struct doctor *doctor)
{
    LINES_FOREACH(line, &doctor->conf, "trapsess") {
        const char *inform;
        const char *version;
        const char *engine;

        line_find_option(line, "-C", &inform);
        line_find_option(line, "-v", &version);
        line_find_option(line, "-e", &engine);
        if (!inform || !strchr(inform, 'i') || engine || (version && !text_equal(version, "3")))
            continue;
        find(doctor, ADVICE, "inform", line,
             "this SNMPv3 inform has no -e, so each trap stalls snmpd while the receiver is away; "
             "fill in the receiver's engine id, and run:");
        cure_is_optional(doctor);
        cure_edit_line(doctor, line, "trapsess", "& -e 0xENGINE-ID");
        cure_restart_snmpd(doctor);
    }
}

static bool watches_status(const struct line *line)
{
    struct name status = name_parse("ifOperStatus");

    for (size_t i = 2; i < line->count; i++) {
        struct name name = name_parse(line->words[i]);

        /* After -o or -i it is only a varbind of the trap. */
        if (name_holds(&status, &name) && !text_equal(line->words[i - 1], "-o") &&
            !text_equal(line->words[i - 1], "-i"))
            return true;
    }
    return false;
}

static bool is_on(const char *value)
{
    return word_is(value, "yes true 1");
}

static void check_doubles(struct doctor *doctor)
{
    LINES_FOREACH(line, &doctor->conf, "linkUpDownNotifications monitor") {
        if (*doctor->context ||
            !(line_is(line, "monitor") ? watches_status(line) : is_on(line_word(line, 1))))
            continue;
        if (doctor->without_monitors)
            find(doctor, ADVICE, "ineffective", line,
                 "this `%s` line has no effect, since snmpd runs without mteTrigger, and ifyangd "
                 "sends those traps",
                 line->words[0]);
        else
            find(doctor, ADVICE, "doubled", line,
                 "this `%s` line sends a second trap for each change of status, late%s",
                 line->words[0],
                 member_number(doctor_session(doctor), "pid")
                     ? ""
                     : ", unless snmpd runs without mteTrigger, as under Debian's unit");
        cure_drop_line(doctor, line);
        cure_restart_snmpd(doctor);
    }
}

void check_traps(struct doctor *doctor)
{
    json_int_t dropped = member_number(json_object_get(doctor->status, "notifications"), "dropped");

    check_receivers(doctor);
    check_informs(doctor);
    check_doubles(doctor);
    if (!dropped)
        return;
    find(doctor, ADVICE, CHECK, NULL,
         "traps dropped since ifyangd started, for lack of room or by snmpd: " NUMBER, dropped);
    cure_add_setting(doctor, "trap-queue 1000000");
}
