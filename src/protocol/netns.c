#include "protocol/netns.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

#include "util/alloc.h"
#include "util/text.h"

/* Any longer, and the socket's path would not fit. */
#define MAX_NAME 64

bool netns_name_is_valid(const char *name)
{
    return *name && strlen(name) <= MAX_NAME && !strchr(name, '/') && !text_equal(name, ".") &&
           !text_equal(name, "..");
}

/* Puts "@NAME" before the last `mark` of a path, or at its end for 0. */
static char *with_name(const char *path, char mark, const char *name)
{
    const char *at = strrchr(path, mark);
    struct buf result = { 0 };

    at = at ? at : path + strlen(path);
    buf_printf(&result, "%.*s@%s%s", (int)(at - path), path, name, at);
    return result.data;
}

char *netns_settings_file(const char *name)
{
    return name ? with_name(DEFAULT_CONFIG, '.', name) : xstrdup(DEFAULT_CONFIG);
}

char *netns_state_dir(const char *name)
{
    return with_name(DEFAULT_STATE_DIR, '\0', name);
}

char *netns_socket(const char *socket, const char *name)
{
    return with_name(socket, '/', name);
}

enum netns_relation netns_relation(const char *name)
{
    struct buf path = { 0 };
    struct stat named;
    struct stat own;
    bool known;

    buf_printf(&path, NETNS_FOLDER "/%s", name);
    known = stat(path.data, &named) == 0 && stat("/proc/self/ns/net", &own) == 0;
    buf_free(&path);
    if (!known)
        return NETNS_UNKNOWN;
    return named.st_dev == own.st_dev && named.st_ino == own.st_ino ? NETNS_OURS : NETNS_OTHER;
}

char *netns_own_name(void)
{
    DIR *folder = opendir(NETNS_FOLDER);
    char *name = NULL;

    for (const struct dirent *entry; folder && !name && (entry = readdir(folder));) {
        if (netns_name_is_valid(entry->d_name) && netns_relation(entry->d_name) == NETNS_OURS)
            name = xstrdup(entry->d_name);
    }
    if (folder)
        closedir(folder);
    return name;
}
