#include "reconcile/manager.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <net/if_arp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/text.h"

/* A manager that has finished with a link gets this long to begin again. */
#define SETTLE SECOND

/* The time that a manager has to begin. */
#define GRACE (5 * SECOND)

#define MAX_SOURCE_DEPTH 8

PRINTF_LIKE(3, 4)
static const char *path_of(const struct managers *managers, char path[PATH_MAX], const char *format,
                           ...)
{
    int length = snprintf(path, PATH_MAX, "%s", managers->root ? managers->root : "");
    va_list args;

    va_start(args, format);
    vsnprintf(path + length, PATH_MAX - (size_t)length, format, args);
    va_end(args);
    return path;
}

static bool exists(const struct managers *managers, const char *name)
{
    char path[PATH_MAX];

    return access(path_of(managers, path, "%s", name), F_OK) == 0;
}

static void read_interfaces(struct managers *managers, const char *path, int depth);

/* A relative pattern starts at the folder of the file that has it. */
static void read_sources(struct managers *managers, const char *file, const char *pattern,
                         const char *suffix, int depth)
{
    char path[PATH_MAX];
    glob_t found;

    if (pattern[0] == '/')
        path_of(managers, path, "%s%s", pattern, suffix);
    else
        snprintf(path, sizeof path, "%.*s/%s%s", (int)(strrchr(file, '/') - file), file, pattern,
                 suffix);
    if (depth < MAX_SOURCE_DEPTH && glob(path, 0, NULL, &found) == 0) {
        for (size_t i = 0; i < found.gl_pathc; i++)
            read_interfaces(managers, found.gl_pathv[i], depth + 1);
        globfree(&found);
    }
}

/* See interfaces(5). */
static void read_interfaces(struct managers *managers, const char *path, int depth)
{
    struct buf text = { 0 };
    char *lines;

    if (!file_read(path, 16 * MEBIBYTE, &text) && errno == EACCES)
        managers->stanzas_unknown = true;
    lines = text.data;
    for (char *line; (line = strsep(&lines, "\n"));) {
        char *rest = NULL;
        const char *keyword = strtok_r(line, " \t\r", &rest);
        const char *argument = keyword ? strtok_r(NULL, " \t\r", &rest) : NULL;

        if (!argument)
            continue;
        if (text_equal(keyword, "iface"))
            *APPEND(managers->stanzas, managers->stanza_count) = xstrdup(argument);
        else if (text_equal(keyword, "source"))
            read_sources(managers, path, argument, "", depth);
        else if (text_equal(keyword, "source-directory"))
            read_sources(managers, path, argument, "/*", depth);
    }
    buf_free(&text);
}

void managers_clear(struct managers *managers)
{
    while (managers->stanza_count)
        free(managers->stanzas[--managers->stanza_count]);
    free(managers->stanzas);
    managers->stanzas = NULL;
    managers->stanzas_unknown = false;
    managers->read = NEVER;
}

static bool has_stanza(struct managers *managers, const char *name)
{
    char path[PATH_MAX];

    if (!managers->read ||
        clock_now() - managers->read > (instant)(MANAGER_POLL_SECONDS * SECOND)) {
        managers_clear(managers);
        if (exists(managers, "/run/network") || exists(managers, "/sbin/ifup"))
            read_interfaces(managers, path_of(managers, path, "/etc/network/interfaces"), 0);
        sort_array(managers->stanzas, managers->stanza_count, sizeof(char *),
                   text_compare_pointers);
        managers->read = clock_now();
    }
    return managers->stanzas_unknown ||
           search_array(&name, managers->stanzas, managers->stanza_count, sizeof(char *),
                        text_compare_pointers);
}

/* When the hook wrote this note, in nanoseconds since 1970; or 0. */
static uint64_t date_of(const char *note)
{
    struct stat status;

    if (stat(note, &status) < 0)
        return 0;
    return (uint64_t)status.st_mtim.tv_sec * SECOND + (uint64_t)status.st_mtim.tv_nsec;
}

/* The text starts with a newline, so that a search can ask for a whole line. */
static bool read_lines(const char *path, struct buf *text)
{
    buf_puts(text, "\n");
    return file_read(path, MEBIBYTE, text);
}

/* The note has the process that ran the hook. ifupdown2 may yet change the link with its master. */
static bool is_still_running(const char *note, uint64_t date)
{
    struct buf text = { 0 };
    uint64_t pid = 0;

    if (time(NULL) - (time_t)(date / SECOND) < MANAGER_LIMIT / SECOND && read_lines(note, &text))
        text_to_number(text_trim(text.data), INT_MAX, &pid);
    buf_free(&text);
    return pid && (kill((pid_t)pid, 0) == 0 || errno == EPERM);
}

static struct manager ask_ifupdown(struct managers *managers, const struct link_info *link)
{
    struct manager manager = { .name = "ifupdown" };
    char raw_name[KERNEL_NAME_SIZE];
    char note[PATH_MAX];

    manager.run = date_of(path_of(managers, note, MANAGER_NOTES "/ifupdown.%d", link->index));
    if (manager.run)
        manager.state = is_still_running(note, manager.run) ? MANAGER_WORKING : MANAGER_DONE;
    else if (name_to_kernel(link->name, raw_name) && has_stanza(managers, raw_name))
        manager.state = MANAGER_EXPECTED;
    return manager;
}

static bool networkd_runs(const struct managers *managers)
{
    return exists(managers, "/run/systemd/netif/state");
}

/*
 * NetworkManager has no file for a device that has never had a carrier, nor for one that it has
 * always ignored. If it is only installed, it may be about to start, unless networkd does the job.
 */
static struct manager ask_network_manager(const struct managers *managers, int index)
{
    struct manager manager = { .name = "NetworkManager", .run = 1 };
    struct buf text = { 0 };
    char path[PATH_MAX];

    manager.awaits_carrier = exists(managers, "/run/NetworkManager");
    if (!manager.awaits_carrier) {
        if (exists(managers, "/etc/NetworkManager/NetworkManager.conf") && !networkd_runs(managers))
            manager.state = MANAGER_EXPECTED;
    } else if (!read_lines(path_of(managers, path, "/run/NetworkManager/devices/%d", index),
                           &text)) {
        manager.state = MANAGER_EXPECTED;
    } else if (strstr(text.data, "\nmanaged=true\n")) {
        manager.state = strstr(text.data, "\nconnection-uuid=") ? MANAGER_DONE : MANAGER_EXPECTED;
        manager.follows_carrier = true;
        manager.activation =
            date_of(path_of(managers, path, MANAGER_NOTES "/NetworkManager.%d", index));
    }
    buf_free(&text);
    return manager;
}

/* networkd has no hook for a link. These are the files that its own library reads. */
static struct manager ask_networkd(const struct managers *managers, int index)
{
    struct manager manager = { .name = "systemd-networkd", .awaits_carrier = true };
    struct buf text = { 0 };
    char path[PATH_MAX];

    if (!networkd_runs(managers))
        return manager;
    read_lines(path_of(managers, path, NETWORKD_LINKS "/%d", index), &text);
    if (strstr(text.data, "\nADMIN_STATE=configuring\n"))
        manager.state = MANAGER_WORKING;
    else if (strstr(text.data, "\nADMIN_STATE=configured\n") ||
             strstr(text.data, "\nADMIN_STATE=failed\n"))
        manager.state = MANAGER_DONE;
    else if (!strstr(text.data, "\nADMIN_STATE=unmanaged\n"))
        manager.state = MANAGER_EXPECTED;
    manager.follows_carrier = manager.state >= MANAGER_DONE;
    manager.run = 1 + date_of(path_of(managers, path, MANAGER_NOTES "/systemd-networkd"));
    buf_free(&text);
    return manager;
}

static struct manager later_of(struct manager first, struct manager second)
{
    return second.state > first.state ? second : first;
}

struct manager managers_find(struct managers *managers, const struct link_info *link)
{
    struct manager manager = { .state = MANAGER_NONE };

    if (managers->ignored || link->hardware == ARPHRD_LOOPBACK)
        return manager;
    manager = later_of(manager, ask_ifupdown(managers, link));
    manager = later_of(manager, ask_network_manager(managers, link->index));
    return later_of(manager, ask_networkd(managers, link->index));
}

enum turn manager_wait_check(struct manager_wait *wait, struct manager manager,
                             const struct link_info *link, instant now)
{
    bool has_carrier = link->admin_up && link->carrier;
    bool is_held_up = manager.awaits_carrier && !has_carrier;
    instant patience = GRACE;

    if (has_carrier && !wait->had_carrier)
        wait->since = now;
    wait->had_carrier = has_carrier;
    if (manager.state == MANAGER_NONE)
        return TURN_NOW;
    if (manager.state == MANAGER_DONE)
        patience = SETTLE;
    else if (manager.state == MANAGER_WORKING && !is_held_up)
        patience = MANAGER_LIMIT;
    if (now - wait->since < patience)
        return TURN_LATER;
    return is_held_up ? TURN_WITHOUT_ADDRESSES : TURN_NOW;
}
