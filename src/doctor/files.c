/* Finds the configuration of the snmpd that we serve, and says what of it we cannot see. */
#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <glob.h>
#include <limits.h>
#include <pwd.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "doctor/doctor.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/netsnmp.h"
#include "util/text.h"

#define CHECK "snmpd-conf"
#define SNMPD_OPTIONS "aAc:CdD::fg:hHI:l:L:m:M:n:p:P:qrsS:u:UvVx:XY:-:"

bool doctor_read_proc(const struct doctor *doctor, const char *name, size_t limit, struct buf *out)
{
    char path[48];

    snprintf(path, sizeof path, "/proc/%d/%s", (int)doctor->snmpd_pid, name);
    return file_read(path, limit, out);
}

static void read_list(struct conf *conf, char *paths, pid_t pid)
{
    for (const char *path; (path = strsep(&paths, ","));) {
        struct buf whole = { 0 };

        if (path[0] != '/')
            buf_printf(&whole, "/proc/%d/cwd/", (int)pid);
        buf_puts(&whole, path);
        conf_read(conf, whole.data, true);
        buf_free(&whole);
    }
}

/* snmpd splits the list of -I in place, so in /proc its later names look like operands. */
static bool is_module_name(const char *word)
{
    return isalpha((unsigned char)word[0]) && !strpbrk(word, ":.") &&
           !text_equal(word, "localhost");
}

/* `monitor` and linkUpDownNotifications need both of these modules. */
struct modules {
    bool excluding; /* of the last -I */
    bool has_list;  /* of the only ones to start */
    bool trigger, trigger_conf;
};

static void take_modules(struct doctor *doctor, struct modules *modules, char *list)
{
    for (const char *name; (name = strsep(&list, ", :"));) {
        bool trigger = text_equal(name, "mteTrigger");
        bool trigger_conf = text_equal(name, "mteTriggerConf");

        doctor->without_monitors |= modules->excluding && (trigger || trigger_conf);
        modules->has_list |= !modules->excluding;
        modules->trigger |= trigger;
        modules->trigger_conf |= trigger_conf;
    }
}

/* Returns whether it also reads the usual files. Those of -c are read unless `conf` is NULL. */
static bool take_options(struct doctor *doctor, struct conf *conf)
{
    struct buf text = { 0 };
    char **words = NULL;
    size_t count = 0;
    struct modules modules = { 0 };
    bool in_modules = false;
    bool searches = true;

    doctor_read_proc(doctor, "cmdline", MEBIBYTE, &text);
    for (size_t at = 0; at < text.length; at += strlen(text.data + at) + 1)
        *APPEND(words, count) = text.data + at;
    opterr = 0;
    for (int code; count && (code = getopt((int)count, words, "-" SNMPD_OPTIONS)) != -1;) {
        if (code == 'c' && conf)
            read_list(conf, optarg, doctor->snmpd_pid);
        if (code == 'x' && !doctor->agentx_by_option)
            doctor->agentx_by_option = xstrdup(optarg);
        if (code == 'I')
            modules.excluding = strspn(optarg, "-!");
        in_modules = code == 'I' || (in_modules && code == 1 && is_module_name(optarg));
        if (in_modules)
            take_modules(doctor, &modules, optarg + strspn(optarg, "-!"));
        else if (code == 1)
            endpoints_add(&doctor->endpoints, optarg);
        searches &= code != 'C';
    }
    doctor->without_monitors |= modules.has_list && !(modules.trigger && modules.trigger_conf);
    free(words);
    buf_free(&text);
    return searches;
}

static void report_file(struct doctor *doctor, const struct conf_file *file, bool was_given)
{
    if (file->code == EACCES) {
        find(doctor, ADVICE, CHECK, NULL,
             "this user may not read %s, so what is in it goes unchecked", file->path);
        cure(doctor, "sudo ifyangctl doctor");
    } else if (file->flaw) {
        find(doctor, ADVICE, CHECK, NULL,
             "%s %s, so snmpd misses some of it; save it as plain UTF-8 with LF", file->path,
             file->flaw);
        cure_with(doctor, "sudoedit ", file->path, "");
    } else if (file->code) {
        find(doctor, was_given ? BROKEN : ADVICE, CHECK, NULL, "cannot read %s: %s", file->path,
             strerror(file->code));
    }
}

/* In seconds, and up to one too few, so just after a start it is below 0. It is -1 if unknown. */
static double age_of_snmpd(const struct doctor *doctor)
{
    struct buf text = { 0 };
    struct timespec now;
    const char *field;
    double age;

    doctor_read_proc(doctor, "stat", MEBIBYTE, &text);
    field = strrchr(buf_text(&text), ')');
    for (int number = 2; field && number < 22; number++) /* starttime, in proc(5) */
        field = strchr(field + 1, ' ');
    clock_gettime(CLOCK_BOOTTIME, &now);
    age = field ? (double)now.tv_sec - strtod(field, NULL) / (double)sysconf(_SC_CLK_TCK) : -1;
    buf_free(&text);
    return age;
}

/* snmpd itself writes the one that has engineBoots. */
static void check_age(struct doctor *doctor)
{
    const struct line *own = conf_next(&doctor->conf, "engineBoots", NULL);
    double age = age_of_snmpd(doctor);
    struct stat file;

    for (size_t i = 0; age > -1 && i < doctor->conf.file_count; i++) {
        const char *path = doctor->conf.files[i].path;

        if (doctor->conf.files[i].code || (own && own->file == path) || stat(path, &file) < 0 ||
            difftime(time(NULL), file.st_mtime) >= age - 1)
            continue;
        find(doctor, ADVICE, CHECK, NULL,
             "%s has changed since snmpd started, so the change is in effect only if snmpd was "
             "reloaded",
             path);
        doctor->can_ask = false;
        cure_restart_snmpd(doctor);
    }
}

static bool shares_our_network(pid_t pid)
{
    struct stat ours;
    struct stat theirs;
    char path[48];

    snprintf(path, sizeof path, "/proc/%d/ns/net", (int)pid);
    return stat("/proc/self/ns/net", &ours) == 0 && stat(path, &theirs) == 0 &&
           ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

/* Loopback leads to snmpd only in its own network namespace. */
bool doctor_is_beside_snmpd(const struct doctor *doctor)
{
    return text_equal(member_text(doctor_session(doctor), "state"), "connected") &&
           shares_our_network(doctor->snmpd_pid);
}

/* Any user can run an snmpd, whose configuration must not become ours. */
static bool has_a_trusted_user(const struct doctor *doctor)
{
    struct buf status = { 0 };
    const struct passwd *user = NULL;
    const char *field;

    doctor_read_proc(doctor, "status", MEBIBYTE, &status);
    field = strstr(buf_text(&status), "\nUid:");
    if (field)
        user = getpwuid((uid_t)strtoul(strchr(field, ':') + 1, NULL, 10));
    buf_free(&status);
    return user && (user->pw_uid == 0 || word_is(user->pw_name, "Debian-snmp snmp snmpd"));
}

void doctor_find_snmpd(struct doctor *doctor)
{
    glob_t files;

    if (glob("/proc/[0-9]*/exe", 0, NULL, &files) != 0)
        return;
    for (size_t i = 0; !doctor->snmpd_pid && i < files.gl_pathc; i++) {
        char program[PATH_MAX] = "";

        if (readlink(files.gl_pathv[i], program, sizeof program - 1) < 0 ||
            (fnmatch("*/snmpd", program, 0) != 0 && fnmatch("*/snmpd (deleted)", program, 0) != 0))
            continue;
        doctor->snmpd_pid = (pid_t)strtol(files.gl_pathv[i] + strlen("/proc/"), NULL, 10);
        if (!shares_our_network(doctor->snmpd_pid) || !has_a_trusted_user(doctor))
            doctor->snmpd_pid = 0;
    }
    globfree(&files);
}

void check_files(struct doctor *doctor, const char *given)
{
    struct conf *conf = &doctor->conf;

    if (given)
        conf_read(conf, given, true);
    if (take_options(doctor, given ? NULL : conf) && !given)
        conf_search(conf, "snmpd");
    if (given)
        conf_add_persistent(conf);
    doctor->main_file = conf->file_count ? conf->files->path : SNMPCONFPATH "/snmpd.conf";
    LINES_FOREACH(line, conf, "agentaddress")
        endpoints_add(&doctor->endpoints, line_word(line, 1));
    if (!doctor->endpoints.count)
        endpoints_add(&doctor->endpoints, "udp:161");
    for (size_t i = 0; i < conf->file_count; i++)
        report_file(doctor, &conf->files[i], given && i == 0);
    doctor->can_ask = !given && conf_is_whole(conf) && doctor_is_beside_snmpd(doctor);
    check_age(doctor);
    if (conf_is_whole(conf)) {
        find(doctor, FINE, CHECK, NULL, "read %s%s", doctor->main_file,
             conf->file_count > 1 ? " and the files that go with it" : "");
    } else if (!conf->file_count) {
        find(doctor, ADVICE, CHECK, NULL,
             "found no snmpd.conf; if snmpd is installed, name it with --snmpd-conf");
        if (access("/usr/bin/apt-get", X_OK) == 0)
            cure(doctor, "sudo apt-get install snmpd");
    }
}
