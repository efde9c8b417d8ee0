#include "daemon/group.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/privileges.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

#define FIRST_RETRY_SECONDS 1.0
#define LAST_RETRY_SECONDS 30.0
#define WARN_AFTER (60 * SECOND)

static void end_child(struct group_lookup *lookup)
{
    if (!lookup->child)
        return;
    ev_io_stop(lookup->loop, &lookup->output);
    close(lookup->output.fd);
    kill(lookup->child, SIGKILL);
    waitpid(lookup->child, NULL, 0);
    lookup->child = 0;
    buf_free(&lookup->entry);
}

/* From NAME:PASSWORD:GID:MEMBERS. It cuts the entry up. */
static bool parse_entry(char *entry, gid_t *gid)
{
    uint64_t number;
    char *field = NULL;

    for (int i = 0; i < 3; i++)
        field = strsep(&entry, ":");
    if (!entry || !text_to_number(field, INT32_MAX, &number))
        return false;
    *gid = (gid_t)number;
    return true;
}

static void on_output(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct group_lookup *lookup = watcher->data;
    char chunk[4096];
    ssize_t length = read(watcher->fd, chunk, sizeof chunk);
    bool found;

    if (length > 0) {
        buf_add(&lookup->entry, chunk, (size_t)length);
        return;
    }
    found = parse_entry(lookup->entry.data, &lookup->gid);
    end_child(lookup);
    if (!found)
        return;
    ev_timer_stop(loop, &lookup->retry);
    log_info("control-group \"%s\" is known now, and its members may make changes", lookup->name);
    lookup->changed(lookup->context);
}

/* getgrnam() would hold up the loop for as long as the directory is silent, so getent(1) asks. */
static void start_child(struct group_lookup *lookup)
{
    const char *words[] = { "getent", "--", "group", lookup->name, NULL };
    posix_spawn_file_actions_t actions;
    int ends[2];

    if (pipe2(ends, O_CLOEXEC) < 0)
        return;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    if (posix_spawnp(&lookup->child, words[0], &actions, NULL, (char *const *)words, environ) ==
        0) {
        ev_io_init(&lookup->output, on_output, ends[0], EV_READ);
        lookup->output.data = lookup;
        ev_io_start(lookup->loop, &lookup->output);
    } else {
        lookup->child = 0;
        close(ends[0]);
    }
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
}

static void on_retry(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct group_lookup *lookup = watcher->data;

    if (lookup->warn_at && clock_now() >= lookup->warn_at) {
        log_warning("control-group \"%s\": there is still no such group, so only root and "
                    "ifyangd's own user may make changes",
                    lookup->name);
        lookup->warn_at = 0;
    }
    if (!lookup->child)
        start_child(lookup);
    watcher->repeat *= 2;
    if (watcher->repeat > LAST_RETRY_SECONDS)
        watcher->repeat = LAST_RETRY_SECONDS;
}

void group_lookup_start(struct group_lookup *lookup, const char *name)
{
    struct error error;

    group_lookup_stop(lookup);
    if (privileges_find_group(name, &lookup->gid, &error))
        return;
    log_info("control-group \"%s\" is not known yet; going on, and looking for it again", name);
    lookup->name = xstrdup(name);
    lookup->warn_at = clock_now() + WARN_AFTER;
    ev_timer_init(&lookup->retry, on_retry, FIRST_RETRY_SECONDS, FIRST_RETRY_SECONDS);
    lookup->retry.data = lookup;
    ev_timer_start(lookup->loop, &lookup->retry);
}

void group_lookup_stop(struct group_lookup *lookup)
{
    ev_timer_stop(lookup->loop, &lookup->retry);
    end_child(lookup);
    free(lookup->name);
    lookup->name = NULL;
}
