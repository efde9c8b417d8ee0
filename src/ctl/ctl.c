/* What the commands share. */
#include "ctl/ctl.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "util/file.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/name.h"

int ctl_usage_error(const char *format, ...)
{
    char message[512];
    va_list args;

    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    log_error("%s; see `ifyangctl --help`", message);
    return EXIT_USAGE;
}

struct buf *ctl_begin(struct ctl *ctl, const char *command)
{
    struct error error;

    if (client_open(&ctl->client, ctl->socket, &error))
        return client_begin(&ctl->client, command);
    if (ctl->netns && error.code == ENOENT)
        error_format(&error, error.tag,
                     "no ifyangd runs for the namespace %s, since there is no %s; start it with "
                     "`systemctl start ifyangd@%s`",
                     ctl->netns, ctl->socket, ctl->netns);
    log_failure(LEVEL_ERROR, &error, NULL);
    return NULL;
}

bool ctl_call(struct ctl *ctl, const char *file)
{
    struct error error;

    if (client_call(&ctl->client, &error))
        return true;
    log_failure(LEVEL_ERROR, &error, file);
    return false;
}

void ctl_put_name(struct buf *request, const char *name)
{
    char escaped[NAME_SIZE];

    name_from_kernel(name, escaped);
    wire_put_text(request, "name", strlen(name) < KERNEL_NAME_SIZE ? escaped : name);
}

bool ctl_read_file(const char *path, struct buf *document)
{
    if (strcmp(path, "-") == 0 ? file_read_fd(STDIN_FILENO, LIMIT_REQUEST, document)
                               : file_read(path, LIMIT_REQUEST, document))
        return true;
    if (errno == EFBIG)
        log_error("%s: too-big: a request is limited to %d MiB", path, LIMIT_REQUEST_MIB);
    else
        log_error("cannot read %s: %s", path, strerror(errno));
    return false;
}
