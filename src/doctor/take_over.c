#include "doctor/take_over.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>

#include "doctor/aliases.h"
#include "doctor/vacm.h"
#include "mib/if_mib.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/text.h"

#define HEADING                                                                                    \
    "# `ifyangctl take-over` wrote this file from snmpd's configuration, and never\n"              \
    "# changes it again. You may edit it. See ifyangd.conf(5).\n"

struct plan {
    struct buf settings; /* whole lines */
    struct buf remarks;  /* about what could not be kept */
};

static bool comes_from_outside(const struct reader *reader, const void *argument)
{
    const struct doctor *doctor = argument;
    const struct community *community = &reader->community;

    if (!community->line)
        return endpoints_reach_outside(&doctor->endpoints, AF_UNSPEC);
    return community_admits_others(community) &&
           endpoints_reach_outside(&doctor->endpoints, community->family);
}

static bool shows_interfaces(const struct doctor *doctor, const struct grant *grant)
{
    const struct line *excluder;

    SUBTREES_FOREACH(subtree) {
        if ((subtree->regions->rows == if_table || subtree->regions->rows == if_x_table) &&
            grant_shows(&doctor->conf, grant, subtree, &excluder))
            return true;
    }
    return false;
}

static bool can_be_polled(const struct doctor *doctor)
{
    struct grant grant = { 0 };
    struct reader reader;

    while (grant_next(&doctor->conf, "", &grant)) {
        if (shows_interfaces(doctor, &grant) &&
            reader_find(&doctor->conf, "", &grant.subject, comes_from_outside, doctor, &reader))
            return true;
    }
    return false;
}

static bool can_set_admin_status(const struct doctor *doctor)
{
    struct buf status = { 0 };
    const char *field;
    bool capable;

    doctor_read_proc(doctor, "status", MEBIBYTE, &status);
    field = strstr(buf_text(&status), "\nCapEff:");
    capable = field && strtoull(strchr(field, ':') + 1, NULL, 16) >> CAP_NET_ADMIN & 1;
    buf_free(&status);
    return capable && conf_has_writers(&doctor->conf);
}

static void remark(struct plan *plan, const struct line *line)
{
    buf_printf(&plan->remarks, "%s:%u: ifyangd has no equivalent of this `%s` line.\n", line->file,
               line->number, line->words[0]);
}

/* Takes the lines that were made from `origin`, if ifyangd would accept them. */
static void keep(struct plan *plan, struct buf *lines, const struct line *origin)
{
    struct settings trial;
    struct error error;

    settings_init(&trial);
    if (settings_read(&trial, buf_text(lines), lines->length, &error))
        buf_puts(&plan->settings, buf_text(lines));
    else
        remark(plan, origin);
    settings_clear(&trial);
    buf_free(lines);
}

/* interface NAME TYPE SPEED. snmpd takes the name as it is, so one with a "*" has done nothing. */
static void keep_interface(struct plan *plan, const struct line *line)
{
    struct buf name = { 0 };
    struct buf lines = { 0 };

    if (line->count < 4 || strchr(line->words[1], '*'))
        return;
    leftovers_add_glob(&name, line->words[1]);
    buf_printf(&lines, "bandwidth %s %llu\nif-type %s %llu\n", buf_text(&name),
               strtoull(line->words[3], NULL, 0), buf_text(&name),
               strtoull(line->words[2], NULL, 0));
    keep(plan, &lines, line);
    buf_free(&name);
}

static void keep_lines(const struct doctor *doctor, struct plan *plan)
{
    struct agentx_address address;

    LINES_FOREACH(line, &doctor->conf, "include_ifmib_iface_prefix") {
        struct buf include = { 0 };

        leftovers_add_include(&include, line);
        buf_puts(&include, "\n");
        keep(plan, &include, line);
    }
    LINES_FOREACH(line, &doctor->conf, "interface")
        keep_interface(plan, line);
    LINES_FOREACH(line, &doctor->conf, "ifmib_max_num_ifaces")
        remark(plan, line);
    if (master_listens_elsewhere(doctor, doctor->settings.snmp.registration.master.text, &address))
        buf_printf(&plan->settings, "agentx \"%s\"\n", address.text);
}

/* A bridge sends traps only while it has no port, which is so just when a guest comes or goes. */
static void make_plan(const struct doctor *doctor, bool is_polled, struct plan *plan)
{
    if (is_polled)
        buf_puts(&plan->settings, "compat all  # snmpd's types, states and speeds\n");
    if (is_polled || conf_next(&doctor->conf, TRAP_RECEIVERS, NULL))
        buf_puts(&plan->settings,
                 "traps-off kind:veth kind:tap kind:bridge  # no traps for guests\n");
    if (can_set_admin_status(doctor))
        buf_puts(&plan->settings, "admin-status-writable yes  # snmpd could take links down\n");
    keep_lines(doctor, plan);
}

static bool save(const char *path, const struct buf *settings)
{
    struct buf temporary = { 0 };
    int fd;
    bool ok;

    buf_printf(&temporary, "%s.XXXXXX", path);
    fd = file_make_parents(path) ? mkostemp(temporary.data, O_CLOEXEC) : -1;
    ok = fd >= 0 &&
         file_close(fd, file_write_fd(fd, HEADING, strlen(HEADING)) &&
                            file_write_fd(fd, buf_text(settings), settings->length) &&
                            fchmod(fd, 0644) == 0 && fsync(fd) == 0) &&
         rename(temporary.data, path) == 0;
    if (!ok)
        log_error("cannot write %s: %s", path, strerror(errno));
    if (!ok && fd >= 0)
        unlink(temporary.data);
    buf_free(&temporary);
    return ok;
}

/* The lines may hold any bytes of snmpd.conf. */
static void print_lines(const char *indent, struct buf *text)
{
    for (char *rest = text->data, *line; rest && *(line = strsep(&rest, "\n"));) {
        struct buf legal = { 0 };

        text_repair(&legal, line);
        printf("%s%s\n", indent, legal.data);
        buf_free(&legal);
    }
}

static void report(const char *path, bool is_polled, struct plan *plan)
{
    puts(is_polled
             ? "Other hosts can poll this snmpd's interfaces, so ifyangd keeps what they see."
             : "No other host can poll this snmpd's interfaces, so ifyangd gives each its true "
               "type, state and speed.");
    if (plan->settings.length)
        printf("These settings are now in %s:\n", path);
    print_lines("  ", &plan->settings);
    print_lines("", &plan->remarks);
    puts(is_polled
             ? "To move to ifyang's own values, which changes some alarms, see `ifyangctl doctor`."
             : "If a poller on this host needs snmpd's values, use the setting `compat all`.");
}

static bool can_read_snmpd(const struct doctor *doctor, const char *given)
{
    const struct conf *conf = &doctor->conf;

    for (size_t i = 0; i < conf->file_count; i++) {
        if (conf->files[i].code && (conf->files[i].code != ENOENT || (given && i == 0))) {
            log_error("cannot read %s: %s", conf->files[i].path, strerror(conf->files[i].code));
            return false;
        }
    }
    return true;
}

static bool take_over_into(struct doctor *doctor, const char *path)
{
    bool is_polled = can_be_polled(doctor);
    struct plan plan = { 0 };
    bool ok;

    make_plan(doctor, is_polled, &plan);
    ok = save(path, &plan.settings);
    if (ok) {
        report(path, is_polled, &plan);
        if (doctor->daemon_pid > 0)
            kill(doctor->daemon_pid, SIGHUP);
    }
    buf_free(&plan.settings);
    buf_free(&plan.remarks);
    return ok && aliases_import(doctor);
}

/* By a second run, pollers know ifyangd's values, and an alias may have been removed on purpose. */
bool take_over(struct doctor *doctor, const char *given)
{
    struct buf path = { 0 };
    bool ok = true;

    buf_printf(&path, "%s" TAKE_OVER_SUFFIX, doctor->settings_file);
    if (access(path.data, F_OK) == 0) {
        printf("ifyangd has taken over already. To do it anew, delete %s first.\n", path.data);
    } else {
        doctor_find_snmpd(doctor);
        check_files(doctor, given);
        ok = can_read_snmpd(doctor, given) && take_over_into(doctor, path.data);
    }
    buf_free(&path);
    return ok;
}
