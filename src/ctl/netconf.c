/* Hands over to the NETCONF server, a program of its own so that ours starts without its libraries.
 */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "util/log.h"

#define SERVER "ifyang-netconf"

static void try_folder(const struct ctl *ctl, const char *folder)
{
    struct buf path = { 0 };

    buf_printf(&path, "%s/" SERVER, folder);
    execl(path.data, SERVER, ctl->socket, (char *)NULL);
    if (errno != ENOENT)
        log_error("cannot run %s: %s", path.data, strerror(errno));
    buf_free(&path);
}

int ctl_netconf(struct ctl *ctl, int count, char **arguments)
{
    char self[PATH_MAX] = "";

    /* In a build tree it is beside us. */
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0)
        try_folder(ctl, dirname(self));
    try_folder(ctl, HELPER_DIR);
    log_error("operation-not-supported: " HELPER_DIR "/" SERVER
              " is missing; install ifyang again");
    return EXIT_FAILURE;
}
