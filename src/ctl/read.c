/* The commands that only read. */
#include <stdio.h>
#include <string.h>

#include "ctl/ctl.h"
#include "ctl/render.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

int ctl_get(struct ctl *ctl, int count, char **arguments)
{
    static const char *const datastores[] = { "operational", "running", "intended", "candidate" };
    int datastore = text_index(ctl->datastore, datastores, COUNT_OF(datastores));
    bool xml = strcmp(ctl->format, "xml") == 0;
    struct buf *request;

    if (datastore < 0)
        return ctl_usage_error("the datastore is running, candidate, intended or operational");
    if (!xml && strcmp(ctl->format, "json") != 0)
        return ctl_usage_error("the format is json or xml");
    if (ctl->with_origin && datastore != 0)
        return ctl_usage_error("only the operational datastore has origins");
    if (count && !strchr(arguments[0], '/'))
        return ctl_usage_error("get takes an XPath, such as \"/interfaces/interface[name='lo']\"");
    request = ctl_begin(ctl, "get");
    if (!request)
        return EXIT_FAILURE;
    wire_put_flag(request, "operational", datastore == 0);
    wire_put_flag(request, "candidate", datastore == 3);
    wire_put_flag(request, "xml", xml);
    wire_put_flag(request, "with-origin", ctl->with_origin);
    wire_put_text(request, "xpath", count ? arguments[0] : NULL);
    if (!ctl_call(ctl, NULL))
        return EXIT_FAILURE;
    fputs(client_body(&ctl->client).data, stdout);
    if (count && !strstr(client_body(&ctl->client).data, xml ? "</" : ":"))
        log_info("the XPath selects nothing; `ifyangctl get` shows the nodes and how values are "
                 "spelled");
    return EXIT_SUCCESS;
}

/* Prints the JSON of the last reply, as it is or for people. */
static void present(const struct ctl *ctl, render_fn *render)
{
    const char *body = client_body(&ctl->client).data;
    struct screen screen = screen_for_stdout();

    if (ctl->json) {
        text_escape_document(&screen.text, body, false);
    } else {
        json_t *value = json_loads(body, 0, NULL);

        render(&screen, value);
        json_decref(value);
    }
    fputs(buf_text(&screen.text), stdout);
    buf_free(&screen.text);
}

int ctl_show(struct ctl *ctl, int count, char **arguments)
{
    struct buf *request = ctl_begin(ctl, "show");

    if (request && count)
        ctl_put_name(request, arguments[0]);
    if (!request || !ctl_call(ctl, NULL))
        return EXIT_FAILURE;
    present(ctl, count ? render_detail : render_table);
    return EXIT_SUCCESS;
}

int ctl_status(struct ctl *ctl, int count, char **arguments)
{
    if (!ctl_begin(ctl, "status") || !ctl_call(ctl, NULL))
        return EXIT_FAILURE;
    present(ctl, render_status);
    return EXIT_SUCCESS;
}

int ctl_monitor(struct ctl *ctl, int count, char **arguments)
{
    struct error error;

    if (!ctl_begin(ctl, "monitor") || !ctl_call(ctl, NULL))
        return EXIT_FAILURE;
    log_info("watching for events; Ctrl-C ends it");
    while (client_receive(&ctl->client, NO_DEADLINE, &error)) {
        present(ctl, render_event);
        if (fflush(stdout) != 0)
            return EXIT_FAILURE;
    }
    log_failure(LEVEL_ERROR, &error, NULL);
    return EXIT_FAILURE;
}
