/* Whether ifyangd runs and takes changes. */
#include <errno.h>
#include <libgen.h>
#include <sys/socket.h>

#include "doctor/doctor.h"
#include "protocol/client.h"
#include "protocol/json.h"
#include "protocol/netns.h"
#include "util/alloc.h"
#include "util/limits.h"
#include "util/text.h"

#define CHECK "daemon"

static json_t *ask(struct client *client, const char *command, instant patience,
                   struct error *error)
{
    client_begin(client, command);
    return client_ask(client, patience, error) ? client_json(client) : NULL;
}

static pid_t pid_of_peer(int fd)
{
    struct ucred peer = { 0 };

    getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof peer });
    return peer.pid;
}

static void report_absence(struct doctor *doctor, const struct error *error)
{
    bool is_away = error->code == ENOENT || error->code == ECONNREFUSED;

    if (is_away && doctor->netns && netns_relation(doctor->netns) == NETNS_UNKNOWN) {
        find(doctor, BROKEN, CHECK, NULL, "there is no namespace %s", doctor->netns);
        cure(doctor, "ip netns list");
    } else if (is_away) {
        find(doctor, BROKEN, CHECK, NULL, "ifyangd is not running: nothing listens at %s",
             doctor->socket);
        cure_service(doctor, "start");
        cure_service(doctor, "status");
    } else if (error->code == EACCES) {
        find(doctor, BROKEN, CHECK, NULL, "%s", error->message);
        cure(doctor, "sudo ifyangctl doctor");
    } else {
        find(doctor, BROKEN, CHECK, NULL, "%s", error->message);
        cure_service(doctor, "restart");
    }
}

/* A running daemon keeps its old settings, and a start would skip the line or fail. */
static void check_settings(struct doctor *doctor)
{
    struct buf culprit = { 0 };
    struct error error;

    settings_init(&doctor->settings);
    if (!settings_load(&doctor->settings, doctor->settings_file, 0, &culprit, &error) &&
        error.line) {
        struct line line = { .file = culprit.data, .number = error.line };

        find(doctor, BROKEN, "settings", &line,
             "%s; correct the line, or comment it out:", error.message);
        cure_is_optional(doctor);
        cure_drop_line(doctor, &line);
    }
    buf_free(&culprit);
}

static void check_compat(struct doctor *doctor)
{
    if (doctor->settings.snmp.compat != COMPAT_ALL)
        return;
    find(doctor, FINE, "compat", NULL,
         "with `compat all`, SNMP keeps snmpd's types, states and speeds; migration.md says what "
         "the true values change for an NMS, and these commands bring them:");
    cure_is_optional(doctor);
    cure_add_setting(doctor, "compat none");
}

static void check_read_only(struct doctor *doctor)
{
    if (!json_is_true(json_object_get(doctor->status, "configures-links")) ||
        !(doctor->settings.read_only || json_is_true(json_object_get(doctor->status, "read-only"))))
        return;
    find(doctor, BROKEN, "read-only", NULL,
         "with the setting read-only, a boot applies no address, state or link of %s; remove those "
         "leaves, or the setting:",
         member_text(doctor->status, "file"));
    cure_is_optional(doctor);
    cure_drop_settings(doctor, "read-only");
    cure_service(doctor, "reload");
}

static void check_changes(struct doctor *doctor)
{
    const json_t *status = doctor->status;
    const char *refusal = member_text(status, "changes-refused");
    const char *tag = member_text(status, "storage-error");
    const char *folder;
    char *file;

    if (!*refusal)
        return;
    file = xstrdup(member_text(status, "file"));
    folder = dirname(file);
    find(doctor, *tag ? BROKEN : ADVICE, "changes", NULL, "changes are refused: %s", refusal);
    if (text_equal(tag, "in-use"))
        cure_service(doctor, "reload");
    else if (text_equal(tag, "access-denied"))
        cure_with(doctor, "sudo chown ifyang: ", folder, "");
    else if (*tag) /* the disk is full or read-only, and only its owner knows what to do */
        cure_with(doctor, "findmnt --df --output +OPTIONS --target ", folder, "");
    free(file);
}

void check_daemon(struct doctor *doctor)
{
    struct error error = { .message = "that is not ifyangd's control socket" };
    struct client client;

    check_settings(doctor);
    if (client_open(&client, doctor->socket, &error))
        doctor->status = ask(&client, "status", CLIENT_STATUS_PATIENCE, &error);
    if (doctor->status)
        doctor->show = ask(&client, "show", LIMIT_QUERY_SECONDS * SECOND, &error);
    if (doctor->status)
        doctor->daemon_pid = pid_of_peer(client.fd);
    client_close(&client);
    doctor->snmpd_pid = (pid_t)member_number(doctor_session(doctor), "pid");
    doctor->context = doctor->status  ? member_text(doctor_session(doctor), "context")
                      : doctor->netns ? doctor->netns
                                      : "";
    if (!doctor->show) {
        report_absence(doctor, &error);
    } else if (!member_number(doctor->status, "interfaces")) {
        find(doctor, BROKEN, CHECK, NULL,
             "ifyangd serves no interface, since include and exclude hide them all");
        cure_drop_settings(doctor, "include exclude");
        cure_service(doctor, "reload");
    } else if (text_equal(member_text(doctor->status, "version"), IFYANG_VERSION)) {
        find(doctor, FINE, CHECK, NULL, "ifyangd runs; interfaces: " NUMBER,
             member_number(doctor->status, "interfaces"));
    } else {
        find(doctor, ADVICE, CHECK, NULL, "ifyangd %s runs, but " IFYANG_VERSION " is installed",
             member_text(doctor->status, "version"));
        cure_service(doctor, "restart");
    }
    check_changes(doctor);
    check_read_only(doctor);
    check_compat(doctor);
}
