/* Which ifyangd a command goes to: the host's, or that of a network namespace. */
#include <unistd.h>

#include "ctl/ctl.h"
#include "protocol/json.h"
#include "protocol/netns.h"
#include "screen/screen.h"
#include "util/boot.h"
#include "util/log.h"

static bool has_state(const char *netns)
{
    char *folder = netns_state_dir(netns);
    bool exists = access(folder, F_OK) == 0;

    free(folder);
    return exists;
}

/* No refusal, since a host may be managed from another namespace. */
static void warn_if_elsewhere(const char *socket, const char *netns)
{
    struct client client;
    struct error error;

    if (client_open(&client, socket, &error) && client_begin(&client, "status") &&
        client_ask(&client, CLIENT_STATUS_PATIENCE, &error)) {
        json_t *status = client_json(&client);

        if ((uint64_t)member_number(status, "namespace") != boot_namespace())
            log_warning("the namespace %s has no ifyangd, so this is about the host's links",
                        netns);
        json_decref(status);
    }
    client_close(&client);
}

/* Inside a namespace that has an ifyangd of its own, even a stopped one, "eth0" cannot mean the
 * host's. */
int ctl_run_at_socket(struct ctl *ctl, ctl_command *run, int count, char **arguments)
{
    const char *usual = getenv("IFYANG_SOCKET");
    char *own = ctl->socket || ctl->netns ? NULL : netns_own_name();
    const char *name = own ? own : ctl->netns;
    char *derived = NULL;
    int status;

    if (!ctl->socket)
        ctl->socket = usual && *usual ? usual : DEFAULT_SOCKET;
    if (name)
        derived = netns_socket(ctl->socket, name);
    if (derived && (!own || access(derived, F_OK) == 0 || has_state(own))) {
        ctl->socket = derived;
        ctl->netns = name;
    }
    if (own && !ctl->netns)
        warn_if_elsewhere(ctl->socket, own);
    status = run(ctl, count, arguments);
    free(derived);
    free(own);
    return status;
}
