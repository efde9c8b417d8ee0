/* The commands that change the configuration. One that leaves the kernel alone is silent. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl/ctl.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/notes.h"
#include "util/rate.h"
#include "util/text.h"

/*
 * Lets a bandwidth be written 100M, 10Gbps or 2.5 Gb/s. Anything else is left for the daemon to
 * judge, and that includes a capital B, which may mean bytes.
 */
static void put_bandwidth(struct buf *request, const char *value)
{
    uint64_t bits;

    if (rate_parse_with_unit(value, &bits))
        wire_put_number(request, "value", bits);
    else
        wire_put_text(request, "value", value);
}

static void print_reply(const char *lines)
{
    while (lines && *lines) {
        int length = (int)strcspn(lines, "\n");

        if (strncmp(lines, NOTES_CHANGED, strlen(NOTES_CHANGED)) == 0)
            printf("%.*s\n", length, lines);
        else
            log_warning("%.*s", length, lines);
        lines += length + (lines[length] != '\0');
    }
}

static int send_change(struct ctl *ctl, struct buf *request, const char *file)
{
    if (ctl->confirm)
        wire_put_number(request, "confirm", ctl->confirm);
    if (!ctl_call(ctl, file))
        return EXIT_FAILURE;
    print_reply(client_body(&ctl->client).data);
    if (ctl->confirm)
        log_info("this change is undone in %u s, unless `ifyangctl %s%s%sconfirm` keeps it",
                 (unsigned)ctl->confirm, ctl->netns ? "-n " : "", ctl->netns ? ctl->netns : "",
                 ctl->netns ? " " : "");
    return EXIT_SUCCESS;
}

static int change_leaves(struct ctl *ctl, const char *command, int count, char **arguments)
{
    struct buf *request = ctl_begin(ctl, command);

    if (!request)
        return EXIT_FAILURE;
    ctl_put_name(request, "name", arguments[0]);
    for (int i = 1; i < count; i += 2) {
        wire_put_text(request, "leaf", arguments[i]);
        if (i + 1 < count && strstr(arguments[i], "bandwidth"))
            put_bandwidth(request, arguments[i + 1]);
        else if (i + 1 < count)
            wire_put_text(request, "value", arguments[i + 1]);
    }
    return send_change(ctl, request, NULL);
}

int ctl_set(struct ctl *ctl, int count, char **arguments)
{
    for (int i = 1; i < count; i += 2) {
        bool up = text_equal(arguments[i], "up");

        if (!up && !text_equal(arguments[i], "down"))
            continue;
        log_error("in place of \"%s\", write \"enabled %s\"; unlike `ip link set`, that is stored, "
                  "and holds after a boot",
                  arguments[i], up ? "true" : "false");
        return EXIT_USAGE;
    }
    if (count % 2 == 0)
        return ctl_usage_error("\"%s\" has no value; put a value with spaces in quotes, and repeat "
                               "port or member for each link",
                               arguments[count - 1]);
    return change_leaves(ctl, "set", count, arguments);
}

int ctl_unset(struct ctl *ctl, int count, char **arguments)
{
    static const char *const lists[] = { "port", "member", "address", "neighbor", "neighbour" };

    if (count == 3 && text_index(identity_name(arguments[1]), lists, COUNT_OF(lists)) < 0)
        return ctl_usage_error(
            "unset takes one leaf, and a value only after port, member, address or neighbor");
    return change_leaves(ctl, "unset", count, arguments);
}

static int send_document(struct ctl *ctl, const char *command, bool replace, const char *path)
{
    struct buf document = { 0 };
    struct buf *request = ctl_read_file(path, &document) ? ctl_begin(ctl, command) : NULL;

    if (request) {
        wire_put_text(request, "operation", replace ? "replace" : "merge");
        wire_put(request, "document", document.data, document.length);
    }
    buf_free(&document);
    return request ? send_change(ctl, request, strcmp(path, "-") == 0 ? "<stdin>" : path)
                   : EXIT_FAILURE;
}

int ctl_edit(struct ctl *ctl, int count, char **arguments)
{
    return send_document(ctl, "edit", false, arguments[0]);
}

int ctl_replace(struct ctl *ctl, int count, char **arguments)
{
    return send_document(ctl, "edit", true, arguments[0]);
}

int ctl_validate(struct ctl *ctl, int count, char **arguments)
{
    return send_document(ctl, "validate", ctl->replace, arguments[0]);
}

static int settle(struct ctl *ctl, const char *command)
{
    struct buf *request = ctl_begin(ctl, command);

    if (request)
        wire_put_flag(request, "settles", true);
    return request ? send_change(ctl, request, NULL) : EXIT_FAILURE;
}

int ctl_confirm(struct ctl *ctl, int count, char **arguments)
{
    return settle(ctl, "confirm");
}

int ctl_cancel(struct ctl *ctl, int count, char **arguments)
{
    return settle(ctl, "cancel");
}
