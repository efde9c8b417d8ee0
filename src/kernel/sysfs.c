#include "kernel/sysfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LOWER "lower_"
#define PATH_SIZE 80
#define TEXT_SIZE 256

/* udev may rename a link between our learning its name and using it. */
#define ATTEMPTS 3

static const char *path_of(char path[PATH_SIZE], const char *name, const char *entry,
                           const char *suffix)
{
    snprintf(path, PATH_SIZE, "/sys/class/net/%s/%s%s", name, entry, suffix);
    return path;
}

/* After a line end, so that every line starts with one. Empty if it cannot be read. */
static const char *read_lines(char text[TEXT_SIZE], const char *name, const char *entry)
{
    char path[PATH_SIZE];
    int fd = open(path_of(path, name, entry, ""), O_RDONLY | O_CLOEXEC);
    ssize_t got = fd < 0 ? 0 : read(fd, text + 1, TEXT_SIZE - 2);

    if (fd >= 0)
        close(fd);
    text[0] = '\n';
    text[got > 0 ? got + 1 : 0] = '\0';
    return text;
}

static bool read_uevent(char text[TEXT_SIZE], const char *name, int index)
{
    char line[32];

    snprintf(line, sizeof line, "\nIFINDEX=%d\n", index);
    return strstr(read_lines(text, name, "uevent"), line);
}

bool sysfs_shows(const char *name, int index)
{
    char text[TEXT_SIZE];

    return read_uevent(text, name, index);
}

bool sysfs_has(const char *name, const char *entry)
{
    char path[PATH_SIZE];

    return access(path_of(path, name, entry, ""), F_OK) == 0;
}

bool sysfs_has_line(const char *name, const char *entry, const char *start)
{
    char text[TEXT_SIZE];
    char line[TEXT_SIZE];

    snprintf(line, sizeof line, "\n%s", start);
    return strstr(read_lines(text, name, entry), line);
}

/* Unlike the flags that netlink and the ioctl give, these are the kernel's own. */
bool sysfs_read_promiscuity(const char *name, bool *promiscuous)
{
    char text[TEXT_SIZE];

    *promiscuous = strtoul(read_lines(text, name, "flags"), NULL, 16) & IFF_PROMISC;
    return text[0] != '\0';
}

void sysfs_visit_lowers(const char *name, void (*visit)(const char *lower, void *context),
                        void *context)
{
    char path[PATH_SIZE];
    DIR *folder = opendir(path_of(path, name, "", ""));
    const struct dirent *entry;

    if (!folder)
        return;
    while ((entry = readdir(folder))) {
        if (strncmp(entry->d_name, LOWER, strlen(LOWER)) == 0)
            visit(entry->d_name + strlen(LOWER), context);
    }
    closedir(folder);
}

static bool is_wifi(int index)
{
    char name[IF_NAMESIZE];
    char text[TEXT_SIZE];

    for (int attempt = 0; attempt < ATTEMPTS && if_indextoname((unsigned)index, name); attempt++) {
        if (read_uevent(text, name, index))
            return strstr(text, "\nDEVTYPE=wlan\n");
    }
    return false;
}

/* The kernel links two layers here only while they are in one namespace. */
static bool sits_on(int index, int parent)
{
    char name[IF_NAMESIZE];
    char lower[IF_NAMESIZE];
    char path[PATH_SIZE];

    return if_indextoname((unsigned)index, name) && if_indextoname((unsigned)parent, lower) &&
           sysfs_shows(name, index) && access(path_of(path, name, LOWER, lower), F_OK) == 0;
}

void sysfs_check_parent(struct link_info *info)
{
    if ((info->kind->flags & KIND_PARENT_UNSURE) && info->parent &&
        !sits_on(info->index, info->parent)) {
        info->parent = 0;
        info->parent_elsewhere = true;
    }
}

void sysfs_complete(const struct store *store, struct link_info *info)
{
    const struct link *link;

    sysfs_check_parent(info);
    if (!kind_is(info->kind, "ethernet"))
        return;
    link = store_link_at(store, info->index);
    if (link ? kind_is(link->info.kind, "wifi") : is_wifi(info->index))
        info->kind = kind_named("wifi");
}
