/* Whether ifyangd runs and takes changes. */
#include <errno.h>
#include <libgen.h>

#include "doctor/doctor.h"
#include "protocol/client.h"
#include "util/alloc.h"
#include "util/text.h"

#define CHECK "daemon"

/* It answers `status` at once, unless it is frozen or in a very large edit. */
#define PATIENCE (5 * SECOND)

static json_t *ask(struct client *client, const char *command, instant patience,
                   struct error *error)
{
    instant deadline = clock_now() + patience;

    client_begin(client, command);
    if (!client_send(client, deadline, error) || !client_receive(client, deadline, error) ||
        wire_get_error(&client->reply, error))
        return NULL;
    return json_loads(client_body(client).data, 0, NULL);
}

static void report_absence(struct doctor *doctor, const struct error *error)
{
    if (error->code == ENOENT || error->code == ECONNREFUSED) {
        find(doctor, BROKEN, CHECK, NULL, "ifyangd is not running: nothing listens at %s",
             doctor->socket);
        cure_service(doctor, "start");
    } else if (error->code == EACCES) {
        find(doctor, BROKEN, CHECK, NULL, "%s", error->message);
        cure(doctor, "sudo ifyangctl doctor");
    } else {
        find(doctor, BROKEN, CHECK, NULL, "%s", error->message);
        cure_service(doctor, "restart");
    }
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

    if (client_open(&client, doctor->socket, &error))
        doctor->status = ask(&client, "status", PATIENCE, &error);
    if (doctor->status)
        doctor->show = ask(&client, "show", 12 * PATIENCE, &error);
    client_close(&client);
    doctor->context = doctor->status  ? member_text(doctor_session(doctor), "context")
                      : doctor->netns ? doctor->netns
                                      : "";
    if (!doctor->show) {
        report_absence(doctor, &error);
    } else if (text_equal(member_text(doctor->status, "version"), IFYANG_VERSION)) {
        find(doctor, FINE, CHECK, NULL, "ifyangd runs; interfaces: " NUMBER,
             member_number(doctor->status, "interfaces"));
    } else {
        find(doctor, ADVICE, CHECK, NULL, "ifyangd %s runs, but " IFYANG_VERSION " is installed",
             member_text(doctor->status, "version"));
        cure_service(doctor, "restart");
    }
    check_changes(doctor);
}
