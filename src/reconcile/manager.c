#include "reconcile/manager.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "kernel/procfs.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/text.h"

/* A manager is taken to be at work for this long after it has written its file, or the link came
 * up. */
#define SETTLE SECOND

/* The time that a manager has to begin. */
#define GRACE (5 * SECOND)

#define MAX_SOURCE_DEPTH 8

struct state_file {
    struct buf text;
    bool exists;
    bool busy; /* it is locked, or has just been written */
};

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

static bool exists(const struct managers *managers, const char *pattern)
{
    char path[PATH_MAX];
    glob_t found;
    bool any = glob(path_of(managers, path, "%s", pattern), GLOB_NOSORT, NULL, &found) == 0;

    globfree(&found);
    return any;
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

/* One that is set up but does not run may be about to start. */
static void read_host(struct managers *managers)
{
    char path[PATH_MAX];

    if (managers->read && clock_now() - managers->read < (instant)(MANAGER_POLL_SECONDS * SECOND))
        return;
    managers_clear(managers);
    managers->network_manager = exists(managers, "/run/NetworkManager");
    managers->networkd = exists(managers, "/run/systemd/netif/state");
    managers->daemon_has_run = managers->network_manager || managers->networkd;
    managers->network_manager |= exists(managers, "/etc/NetworkManager/NetworkManager.conf");
    managers->networkd |= exists(managers, "/etc/systemd/network/*.network") ||
                          exists(managers, "/run/systemd/network/*.network");
    managers->ifupdown = exists(managers, "/run/network") || exists(managers, "/sbin/ifup");
    if (managers->ifupdown)
        read_interfaces(managers, path_of(managers, path, "/etc/network/interfaces"), 0);
    sort_array(managers->stanzas, managers->stanza_count, sizeof(char *), text_compare_pointers);
    managers->read = clock_now();
}

static bool is_recent(struct timespec written)
{
    struct timespec now;
    instant age;

    clock_gettime(CLOCK_REALTIME, &now);
    age = (instant)(now.tv_sec - written.tv_sec) * SECOND + (now.tv_nsec - written.tv_nsec);
    return age > -SETTLE && age < SETTLE;
}

/* The text starts with a newline, so that a search can ask for a whole line. The caller frees it.
 */
static struct state_file read_state_file(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct state_file file = { .exists = fd >= 0 };
    struct flock lock = { .l_type = F_WRLCK };
    struct stat status;

    buf_puts(&file.text, "\n");
    if (fd < 0)
        return file;
    file.busy = (fcntl(fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK) ||
                (fstat(fd, &status) == 0 && is_recent(status.st_mtim));
    file_read_fd(fd, MEBIBYTE, &file.text);
    close(fd);
    return file;
}

/* ifup locks the link's file while it works, and leaves a name in it. ifdown leaves it empty. */
static enum manager_state ask_ifupdown(const struct managers *managers, const char *name)
{
    char path[PATH_MAX];
    struct state_file file =
        read_state_file(path_of(managers, path, "/run/network/ifstate.%s", name));
    bool is_up = *text_trim(file.text.data);
    bool has_stanza =
        managers->stanzas_unknown || search_array(&name, managers->stanzas, managers->stanza_count,
                                                  sizeof(char *), text_compare_pointers);

    buf_free(&file.text);
    if (file.busy && (is_up || has_stanza))
        return MANAGER_WORKING;
    return is_up ? MANAGER_DONE : has_stanza ? MANAGER_EXPECTED : MANAGER_NONE;
}

/*
 * NetworkManager writes the file when the device becomes disconnected, activated or unmanaged. So
 * there is none for a device that has never had a carrier, nor for one that it has always ignored.
 * And a device without a profile looks like one that waits for DHCP, but for the client's socket.
 */
static enum manager_state ask_network_manager(const struct managers *managers, int index)
{
    char path[PATH_MAX];
    struct state_file file =
        read_state_file(path_of(managers, path, "/run/NetworkManager/devices/%d", index));
    bool managed = strstr(file.text.data, "\nmanaged=true\n");
    bool activated = strstr(file.text.data, "\nconnection-uuid=");

    buf_free(&file.text);
    if (!managed)
        return file.exists ? MANAGER_NONE : MANAGER_EXPECTED;
    if (file.busy)
        return MANAGER_WORKING;
    if (activated)
        return MANAGER_DONE;
    return procfs_has_packet_socket(index) ? MANAGER_WORKING : MANAGER_EXPECTED;
}

static enum manager_state ask_networkd(const struct managers *managers, int index)
{
    char path[PATH_MAX];
    struct state_file file =
        read_state_file(path_of(managers, path, "/run/systemd/netif/links/%d", index));
    bool unmanaged = strstr(file.text.data, "\nADMIN_STATE=unmanaged\n");
    bool configuring = strstr(file.text.data, "\nADMIN_STATE=configuring\n");
    bool ended = strstr(file.text.data, "\nADMIN_STATE=configured\n") ||
                 strstr(file.text.data, "\nADMIN_STATE=failed\n");

    buf_free(&file.text);
    if (unmanaged)
        return MANAGER_NONE;
    if (configuring || ended)
        return configuring || file.busy ? MANAGER_WORKING : MANAGER_DONE;
    return MANAGER_EXPECTED;
}

static void consider(struct manager *manager, enum manager_state state, const char *name,
                     bool is_daemon)
{
    if (state > manager->state)
        *manager = (struct manager){ state, name,
                                     .follows_carrier = is_daemon && state != MANAGER_EXPECTED };
}

struct manager managers_find(struct managers *managers, const struct link_info *link)
{
    struct manager manager = { .state = MANAGER_NONE };
    char raw_name[KERNEL_NAME_SIZE];
    bool by_ifupdown;

    if (managers->ignored || kind_is(link->kind, "loopback"))
        return manager;
    read_host(managers);
    if (managers->ifupdown && name_to_kernel(link->name, raw_name))
        consider(&manager, ask_ifupdown(managers, raw_name), "ifupdown", false);
    by_ifupdown = manager.state;
    if (managers->network_manager)
        consider(&manager, ask_network_manager(managers, link->index), "NetworkManager", true);
    if (managers->networkd)
        consider(&manager, ask_networkd(managers, link->index), "systemd-networkd", true);
    manager.is_absent = manager.state && !by_ifupdown && !managers->daemon_has_run;
    return manager;
}

enum turn manager_wait_check(struct manager_wait *wait, struct manager manager,
                             const struct link_info *link, instant now)
{
    bool has_carrier = link->admin_up && link->carrier;
    instant patience = GRACE;

    if (has_carrier && !wait->had_carrier)
        wait->since = now;
    wait->had_carrier = has_carrier;
    wait->worked |= manager.state == MANAGER_WORKING;
    if (manager.state == MANAGER_NONE)
        return TURN_NOW;
    if (manager.state == MANAGER_DONE)
        patience = SETTLE;
    else if (manager.state == MANAGER_WORKING && has_carrier)
        patience = MANAGER_LIMIT;
    if (now - wait->since < patience)
        return TURN_LATER;
    return has_carrier || manager.is_absent ||
                   (manager.state == MANAGER_DONE && !manager.follows_carrier)
               ? TURN_NOW
               : TURN_WITHOUT_ADDRESSES;
}
