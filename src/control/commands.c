/* The table of commands, and who may use which. */
#include "control/private.h"
#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"

struct command {
    const char *name;
    command_fn *run;
    bool changes; /* needs a trusted caller */
    bool as_job;
    prepare_fn *refresh; /* before the job */
};

static const struct command commands[] = {
    { "get", command_get, .as_job = true, .refresh = reads_prepare_get },
    { "show", command_show, .as_job = true, .refresh = show_prepare },
    { "traffic", command_traffic, .as_job = true, .refresh = traffic_prepare },
    { "select", command_select, .as_job = true },
    { "validate", command_validate, .as_job = true },
    { "status", .run = command_status },
    { "monitor", .run = command_monitor },
    { "page", .run = command_page },
    { "session", .run = command_session },
    { "leave", .run = command_leave },
    { "edit", command_edit, .changes = true },
    { "set", command_set, .changes = true },
    { "unset", command_unset, .changes = true },
    { "import", command_import, .changes = true },
    { "commit", command_commit, .changes = true },
    { "discard", command_discard, .changes = true },
    { "confirm", command_confirm, .changes = true },
    { "cancel", command_cancel, .changes = true },
    { "lock", command_lock, .changes = true },
    { "unlock", command_unlock, .changes = true },
    { "kill", command_kill, .changes = true },
};

/* The loop reads no more of a long request than its start, unless it is a trusted caller's change.
 */
static const struct command *authorise(const struct peer *peer, const struct message *request,
                                       struct error *error)
{
    bool is_long = request->length > LIMIT_SHORT_REQUEST;
    struct message start = { request->fields,
                             .length = is_long ? LIMIT_SHORT_REQUEST : request->length };
    const char *name = wire_text(&start, "command");
    const struct command *command = commands;

    while (command < commands + COUNT_OF(commands) && !text_equal(command->name, name))
        command++;
    if (command == commands + COUNT_OF(commands))
        error_format(error, ERROR_NOT_SUPPORTED,
                     "this ifyangd does not know the command; restart it if it was upgraded");
    else if (command->changes && !peer->trusted)
        error_format(error, ERROR_ACCESS_DENIED,
                     "user %u may only read; changes need root, ifyangd's own user, or the group "
                     "that control-group names in ifyangd.conf",
                     peer->uid);
    else if (is_long && !command->changes && !command->as_job)
        error_format(error, ERROR_TOO_BIG, "a request for %s is limited to %d KiB", name,
                     LIMIT_SHORT_REQUEST_KIB);
    else
        return command;
    return NULL;
}

bool command_dispatch(struct peer *peer, const struct message *request, struct buf *reply)
{
    struct error error;
    const struct command *command = authorise(peer, request, &error);

    if (!command) {
        reply_put_error(reply, &error);
        return true;
    }
    if (command->run == command_status)
        status_check_storage(peer->control);
    if (!command->as_job &&
        !(command->run == command_status && status_asks_kernel(peer->control->txn->store))) {
        reply_make(command->run, peer, request, reply);
        return true;
    }
    job_submit(peer, command->run, command->refresh);
    return false;
}
