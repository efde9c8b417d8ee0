/* What the commands share. */
#include "ctl/ctl.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/mac.h"
#include "util/name.h"
#include "util/systemd.h"
#include "util/text.h"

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

int ctl_refuse_word(const char *what, const char *prefix, const struct guess *guess)
{
    if (!guess->best)
        return ctl_usage_error("there is no %s \"%s%s\"", what, prefix, guess->typed);
    log_error("there is no %s \"%s%s\"; did you mean \"%s%s\"?", what, prefix, guess->typed, prefix,
              guess->best);
    return EXIT_USAGE;
}

/* Without its module. The rest may have colons of its own, in an IPv6 address. */
static const char *short_leaf(const char *leaf)
{
    size_t length = strcspn(leaf, ":/[");

    return leaf[length] == ':' ? leaf + length + 1 : leaf;
}

void ctl_report(const struct error *error, const char *file)
{
    struct buf line = { 0 };

    if (!isatty(STDERR_FILENO)) {
        log_failure(LEVEL_ERROR, error, file);
        return;
    }
    if (file && error->line)
        buf_printf(&line, "%s:%u: ", file, error->line);
    if (error->entry[0])
        buf_printf(&line, "%s%s%s: ", error->entry, error->leaf[0] ? " " : "",
                   short_leaf(error->leaf));
    log_error("%s%s", buf_text(&line), error->message);
    buf_free(&line);
}

struct buf *ctl_begin(struct ctl *ctl, const char *command)
{
    struct error error;

    if (ctl->client.fd >= 0 || client_open(&ctl->client, ctl->socket, &error))
        return client_begin(&ctl->client, command);
    if (ctl->netns && error.code == ENOENT)
        error_format(&error, error.tag,
                     "no ifyangd runs for the namespace %s, since there is no %s; start it with "
                     "`%s%s`",
                     ctl->netns, ctl->socket,
                     systemd_is_running() ? "systemctl start ifyangd@" : "ifyangd --netns ",
                     ctl->netns);
    ctl_report(&error, NULL);
    return NULL;
}

bool ctl_call(struct ctl *ctl, const char *file)
{
    struct error error;

    if (client_call(&ctl->client, &error))
        return true;
    ctl_report(&error, file);
    return false;
}

void ctl_put_name(struct buf *request, const char *key, const char *name)
{
    char escaped[NAME_SIZE];

    name_from_kernel(name, escaped);
    wire_put_text(request, key, strlen(name) < KERNEL_NAME_SIZE ? escaped : name);
}

/* Each alternative name or learnt address takes one more request, with the link's own name in its
 * place. */
bool ctl_select(struct ctl *ctl, const char *command, int count, char **words)
{
    size_t total = (size_t)count + ctl->filter_count;
    struct ctl_filter *all = xcalloc(total + 1, sizeof *all);
    char(*names)[NAME_SIZE] = xcalloc(total + 1, sizeof *names);
    struct buf *request;
    struct error error;
    bool again = true;
    bool ok = false;

    for (size_t i = 0; i < total; i++)
        all[i] = i < (size_t)count ? (struct ctl_filter){ "name", words[i] }
                                   : ctl->filters[i - (size_t)count];
    while (again && (request = ctl_begin(ctl, command))) {
        for (size_t i = 0; i < total; i++)
            ctl_put_name(request, all[i].key, all[i].value);
        ok = client_call(&ctl->client, &error);
        again = false;
        for (size_t i = 0; !ok && error.detail[0] && i < total; i++) {
            if (!names[i][0] && text_equal(all[i].value, error.entry)) {
                text_copy(names[i], sizeof *names, error.detail);
                if (mac_parse(all[i].value, (uint8_t[6]){ 0 }))
                    log_info("%s", error.message);
                all[i].value = names[i];
                again = true;
            }
        }
        if (!ok && !again)
            ctl_report(&error, NULL);
    }
    free(names);
    free(all);
    return ok;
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
