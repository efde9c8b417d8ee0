#include "doctor/aliases.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "protocol/client.h"
#include "util/log.h"
#include "util/text.h"

#define RETRY_MICROSECONDS 10000

/* ifXTable .INDEX 14:TRAPS 18:ALIAS $ */
bool aliases_line_has_one(const struct line *line)
{
    const char *alias = line_word(line, 3);

    return strncmp(alias, "18:", 3) == 0 && alias[3] && !word_is(alias + 3, "\"\" 0x");
}

static const char *find_file(const struct conf *conf)
{
    LINES_FOREACH(line, conf, "ifXTable") {
        if (aliases_line_has_one(line) || word_is(line_word(line, 2), "14:1 14:2"))
            return line->file;
    }
    return NULL;
}

/* Returns the process, or 0. */
static pid_t spawn(const char *const *words, bool is_quiet)
{
    posix_spawn_file_actions_t actions;
    pid_t pid = 0;
    int code;

    fflush(stdout);
    posix_spawn_file_actions_init(&actions);
    if (is_quiet)
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    code = posix_spawnp(&pid, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (code)
        log_error("cannot run %s: %s", words[0], strerror(code));
    return code ? 0 : pid;
}

static bool succeeds(pid_t pid)
{
    int status;

    return pid && waitpid(pid, &status, 0) == pid && status == 0;
}

static bool import(const char *socket, const char *file)
{
    return succeeds(
        spawn((const char *[]){ "ifyangctl", "-s", socket, "import-aliases", file, NULL }, false));
}

static bool listens(const char *socket)
{
    struct client client;
    struct error error;
    bool ok = client_open(&client, socket, &error);

    client_close(&client);
    return ok;
}

/* Only ifyangd writes the stored configuration. This one changes no link, and cannot reach snmpd.
 */
static bool import_through_own_daemon(const char *file)
{
    char folder[] = "/tmp/ifyang-XXXXXX";
    char socket[sizeof folder + sizeof "/control"];
    pid_t daemon;
    bool ok;

    if (!mkdtemp(folder))
        return false;
    snprintf(socket, sizeof socket, "%s/control", folder);
    daemon =
        spawn((const char *[]){ "ifyangd", "--read-only", "-x", folder, "-s", socket, NULL }, true);
    while (daemon && !listens(socket)) {
        daemon = waitpid(daemon, NULL, WNOHANG) ? 0 : daemon;
        usleep(RETRY_MICROSECONDS);
    }
    ok = daemon && import(socket, file);
    if (daemon && kill(daemon, SIGTERM) == 0)
        waitpid(daemon, NULL, 0);
    unlink(socket);
    rmdir(folder);
    return ok;
}

bool aliases_import(const struct doctor *doctor)
{
    const char *file = find_file(&doctor->conf);

    if (!file || (doctor->status ? import(doctor->socket, file) : import_through_own_daemon(file)))
        return true;
    log_error("snmpd's aliases were not all copied; once ifyangd runs, run `ifyangctl "
              "import-aliases %s`",
              file);
    return false;
}
