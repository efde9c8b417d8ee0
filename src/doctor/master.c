/* The way between ifyangd and snmpd: AgentX, and the accelerator. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "agentx/address.h"
#include "doctor/doctor.h"
#include "protocol/page.h"
#include "util/alloc.h"
#include "util/limits.h"
#include "util/netsnmp.h"
#include "util/systemd.h"
#include "util/text.h"

#define MODULE "/ifyang.so"

/* The last line counts. */
static const char *setting(const struct doctor *doctor, const char *directive, const char *usual)
{
    LINES_FOREACH(line, &doctor->conf, directive)
        usual = line_word(line, 1);
    return usual;
}

static bool is_master(const struct doctor *doctor)
{
    return doctor->agentx_by_option || word_is(setting(doctor, "master", ""), "agentx all yes on");
}

bool master_listens_elsewhere(const struct doctor *doctor, const char *address,
                              struct agentx_address *first)
{
    const char *usual = doctor->agentx_by_option ? doctor->agentx_by_option : NETSNMP_AGENTX_SOCKET;
    char *list = xstrdup(setting(doctor, "agentXSocket", usual)); /* the line wins over -x */
    struct agentx_address ours;
    struct agentx_address theirs;
    struct error ignored;
    bool same = false;

    agentx_address_parse(address, &ours, &ignored);
    first->length = 0;
    for (char *rest = list, *one; (one = strsep(&rest, ","));) {
        if (!agentx_address_parse(one, &theirs, &ignored))
            continue;
        same |=
            ours.length == theirs.length && memcmp(&ours.socket, &theirs.socket, ours.length) == 0;
        *first = first->length ? *first : theirs;
    }
    free(list);
    return !same && first->length;
}

static void explain_absence(struct doctor *doctor)
{
    const json_t *session = doctor_session(doctor);
    const char *address = member_text(session, "address");
    struct agentx_address theirs;
    char line[sizeof theirs.text + sizeof "agentx \"\""];

    if (member_number(session, "errno") == EACCES) {
        find(doctor, BROKEN, "master", NULL,
             "ifyangd's user may not use snmpd's AgentX socket %s%s", address,
             systemd_is_running() ? ""
                                  : "; the command below lasts until snmpd restarts, and an "
                                    "agentXPerms line in snmpd.conf lasts for good");
        cure_with(doctor, "sudo " HELPER_DIR "/grant-agentx ifyang ", address, "");
    } else if (conf_is_whole(&doctor->conf) && master_listens_elsewhere(doctor, address, &theirs)) {
        find(doctor, BROKEN, "master", NULL,
             "snmpd listens for subagents at %s, but ifyangd looks at %s", theirs.text, address);
        snprintf(line, sizeof line, "agentx \"%s\"", theirs.text);
        cure_add_setting(doctor, line);
    } else {
        find(doctor, BROKEN, "master", NULL, "%s", member_text(session, "cause"));
        if (text_equal(member_text(session, "state"), "refused"))
            cure(doctor, "pgrep -a ifyangd");
        else
            cure_restart_snmpd(doctor);
    }
}

static void check_agentx(struct doctor *doctor)
{
    if (text_equal(member_text(doctor_session(doctor), "state"), "connected")) {
        find(doctor, FINE, "master", NULL, "ifyangd is connected to snmpd at %s",
             member_text(doctor_session(doctor), "address"));
    } else if (conf_is_whole(&doctor->conf) && !is_master(doctor)) {
        find(doctor, BROKEN, "master", NULL,
             "snmpd is not set up as an AgentX master, so ifyangd cannot reach it");
        cure_add_line(doctor, doctor->main_file, "master agentx");
        cure_restart_snmpd(doctor);
    } else if (doctor->status) {
        explain_absence(doctor);
    }
}

/* Only root may look. */
static enum { UNKNOWN, MAPPED, NOT_MAPPED } look_into_snmpd(const struct doctor *doctor)
{
    struct buf maps = { 0 };
    bool readable = doctor_read_proc(doctor, "maps", 16 * MEBIBYTE, &maps) && maps.length;
    bool mapped = strstr(buf_text(&maps), MODULE);

    buf_free(&maps);
    return !readable ? UNKNOWN : mapped ? MAPPED : NOT_MAPPED;
}

/* Only root can see what the accelerator has found. Others get the version of our own library. */
static bool check_version(struct doctor *doctor)
{
    struct buf maps = { 0 };
    bool readable = doctor_read_proc(doctor, "maps", 16 * MEBIBYTE, &maps) && maps.length;
    const char *mark = strstr(buf_text(&maps), PAGE_WRONG_VERSION);
    const char *version = mark ? mark + strlen(PAGE_WRONG_VERSION) : netsnmp_get_version();
    bool fits = readable ? !mark : text_equal(version, PACKAGE_VERSION);

    if (!fits)
        find(doctor, ADVICE, "accelerator", NULL,
             "the accelerator is inactive, since it was not built for Net-SNMP %.*s; until you "
             "build ifyang again and restart snmpd, walks are slow, and pollers get snmpd's own "
             "tables while ifyangd restarts",
             (int)strcspn(version, " \n"), version);
    buf_free(&maps);
    return fits;
}

static const struct line *find_dlmod(const struct doctor *doctor)
{
    LINES_FOREACH(line, &doctor->conf, "dlmod") {
        if (text_equal(line_word(line, 1), "ifyang"))
            return line;
    }
    return NULL;
}

static void check_socket(struct doctor *doctor)
{
    const char *theirs = setting(doctor, "ifyangSocket", DEFAULT_SOCKET);
    struct buf line = { 0 };

    if (doctor->netns || !doctor->status || !conf_is_whole(&doctor->conf) ||
        text_equal(theirs, doctor->socket) || member_number(doctor->status, "accelerator-pages")) {
        find(doctor, FINE, "accelerator", NULL, "snmpd is set to load the accelerator");
        return;
    }
    find(doctor, ADVICE, "accelerator", NULL,
         "the accelerator looks for ifyangd at %s, so walks are slow", theirs);
    buf_printf(&line, "ifyangSocket \"%s\"", doctor->socket);
    cure_add_line(doctor, doctor->main_file, line.data);
    cure_restart_snmpd(doctor);
    buf_free(&line);
}

static void check_accelerator(struct doctor *doctor)
{
    const struct line *line = find_dlmod(doctor);
    bool is_missing = line && line_word(line, 2)[0] == '/' && access(line_word(line, 2), F_OK) < 0;
    int seen = look_into_snmpd(doctor);

    if (seen == MAPPED || (seen == UNKNOWN && line && !is_missing)) {
        if (check_version(doctor))
            check_socket(doctor);
        return;
    }
    if (seen == UNKNOWN && !line && !conf_is_whole(&doctor->conf))
        return;
    find(doctor, ADVICE, "accelerator", line,
         "the accelerator is not loaded%s, so walks are slow and snmpd goes on polling",
         is_missing ? ", since this line's file is missing" : "");
    if (is_missing)
        cure_drop_line(doctor, line);
    if (is_missing || !line)
        cure_add_line(doctor, doctor->main_file, "dlmod ifyang " MODULE_DIR MODULE);
    cure_restart_snmpd(doctor);
}

void check_master(struct doctor *doctor)
{
    check_agentx(doctor);
    check_accelerator(doctor);
}
