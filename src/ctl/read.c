/* The commands that only read. */
#include <stdio.h>
#include <string.h>

#include "ctl/ctl.h"
#include "ctl/render.h"
#include "protocol/json.h"
#include "protocol/selection.h"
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
    if (xml && ctl->json)
        return ctl_usage_error("the format is json or xml, not both");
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
    struct screen screen = screen_for_stdout();

    if (ctl->json) {
        text_escape_document(&screen.text, client_body(&ctl->client).data, false);
    } else {
        json_t *value = client_json(&ctl->client);

        render(&screen, value);
        json_decref(value);
    }
    screen_flush(&screen);
}

/* The daemon knows whether a word was one link's name, and then gives the detail. */
static void render_links(struct screen *screen, const json_t *value)
{
    const json_t *first = json_array_get(json_object_get(value, "interfaces"), 0);

    (json_object_get(first, "properties") ? render_detail : render_table)(screen, value);
    if (!screen->text.length)
        log_info("no interface matches");
}

int ctl_show(struct ctl *ctl, int count, char **arguments)
{
    if (!ctl_select(ctl, "show", count, arguments))
        return EXIT_FAILURE;
    present(ctl, render_links);
    return EXIT_SUCCESS;
}

int ctl_status(struct ctl *ctl, int count, char **arguments)
{
    struct error error;
    json_t *status;
    bool healthy;

    if (!ctl_begin(ctl, "status"))
        return EXIT_FAILURE;
    if (!client_ask(&ctl->client, ctl->check ? CLIENT_STATUS_PATIENCE : CLIENT_PATIENCE, &error)) {
        ctl_report(&error, NULL);
        return EXIT_FAILURE;
    }
    present(ctl, render_status);
    status = client_json(&ctl->client);
    healthy = text_equal(member_text(json_object_get(status, "agentx"), "state"), "connected") &&
              !json_object_get(status, "storage-error");
    json_decref(status);
    return healthy || !ctl->check ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* The texts are those of `list`. */
static struct selection read_selection(const json_t *list)
{
    struct selection selection = { 0 };
    const json_t *item;
    size_t i;

    json_array_foreach(list, i, item) {
        int attribute =
            text_index(member_text(item, "attribute"), link_attribute_keys, LINK_ATTRIBUTES);

        if (attribute >= 0)
            *APPEND(selection.criteria, selection.count) =
                (struct criterion){ (enum link_attribute)attribute, member_text(item, "text"),
                                    json_is_true(json_object_get(item, "pattern")) };
    }
    return selection;
}

/* The link may be selected as it is after the event, or as it was before. An event about no link
 * says that others were lost. */
static bool is_selected(const struct selection *selection, const json_t *event)
{
    static const char *const keys[2][LINK_ATTRIBUTES] = {
        { "name", "oper-status", "kind", "master" },
        { "old-name", "old-oper-status", "kind", "master" },
    };
    const char *values[LINK_ATTRIBUTES] = { 0 };
    bool selected = !json_object_get(event, "name");

    for (size_t when = 0; when < COUNT_OF(keys); when++) {
        for (size_t i = 0; i < LINK_ATTRIBUTES; i++) {
            if (json_object_get(event, keys[when][i]))
                values[i] = member_text(event, keys[when][i]);
        }
        selected |= selection_admits(selection, values);
    }
    return selected;
}

static void follow_events(struct ctl *ctl, const struct selection *selection)
{
    struct error error;

    log_info("watching for events; Ctrl-C ends it");
    while (client_receive(&ctl->client, NO_DEADLINE, &error)) {
        json_t *event = client_json(&ctl->client);

        if (is_selected(selection, event))
            present(ctl, render_event);
        json_decref(event);
        if (ferror(stdout))
            return;
    }
    ctl_report(&error, NULL);
}

int ctl_monitor(struct ctl *ctl, int count, char **arguments)
{
    struct selection selection;
    json_t *list = NULL;

    if (count || ctl->filter_count) {
        if (!ctl_select(ctl, "select", count, arguments))
            return EXIT_FAILURE;
        list = client_json(&ctl->client);
    }
    selection = read_selection(list);
    if (ctl_begin(ctl, "monitor") && ctl_call(ctl, NULL))
        follow_events(ctl, &selection);
    free(selection.criteria);
    json_decref(list);
    return EXIT_FAILURE;
}
