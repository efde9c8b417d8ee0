/* Hands over to the commands that are programs of their own, so that ours starts without their
 * libraries. */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "util/log.h"

static void try_folder(const char *folder, const char *const *words)
{
    struct buf path = { 0 };

    buf_printf(&path, "%s/%s", folder, words[0]);
    execv(path.data, (char *const *)words);
    if (errno != ENOENT)
        log_error("cannot run %s: %s", path.data, strerror(errno));
    buf_free(&path);
}

static int hand_over(const char *const *words)
{
    char self[PATH_MAX] = "";

    /* In a build tree it is beside us. */
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0)
        try_folder(dirname(self), words);
    try_folder(HELPER_DIR, words);
    log_error("operation-not-supported: " HELPER_DIR "/%s is missing; install ifyang again",
              words[0]);
    return EXIT_FAILURE;
}

int ctl_netconf(struct ctl *ctl, int count, char **arguments)
{
    return hand_over((const char *[]){ "ifyang-netconf", ctl->socket, NULL });
}

int ctl_doctor(struct ctl *ctl, int count, char **arguments)
{
    return hand_over((const char *[]){ "ifyang-doctor", ctl->socket, ctl->netns ? ctl->netns : "",
                                       ctl->json ? "json" : "text", ctl->snmpd_conf, NULL });
}

int ctl_import_from_snmpd(struct ctl *ctl, int count, char **arguments)
{
    return hand_over((const char *[]){ "ifyang-doctor", ctl->socket, ctl->netns ? ctl->netns : "",
                                       "import", NULL });
}

int ctl_take_over(struct ctl *ctl, int count, char **arguments)
{
    if (ctl->netns)
        return ctl_usage_error("snmpd's own tables have the host's links, not a namespace's");
    return hand_over(
        (const char *[]){ "ifyang-doctor", ctl->socket, "", "take-over", ctl->snmpd_conf, NULL });
}
