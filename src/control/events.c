/* The callers that hear of changes as they happen: `ifyangctl monitor`, NETCONF subscribers and the
 * accelerator. */
#include "control/private.h"
#include "protocol/json.h"
#include "util/limits.h"

/* Past this, a monitor that does not read loses events, and is told how many. */
#define MAX_BACKLOG (8 * MEBIBYTE)

bool command_monitor(struct peer *peer, const struct message *request, struct buf *body,
                     struct error *error)
{
    peer->monitoring = true;
    peer->hears_commits = wire_flag(request, "commits");
    return true;
}

bool command_page(struct peer *peer, const struct message *request, struct buf *body,
                  struct error *error)
{
    struct field start = wire_get(request, "start");
    struct page_request page = { start.data, start.length, wire_number(request, "count"),
                                 wire_flag(request, "lazy") };

    if (!snmp_read_page(peer->control->snmp, page, body, error))
        return false;
    peer->holds_pages = true;
    peer->control->pages++;
    return true;
}

/*
 * The word is on the socket before the change is acknowledged to anyone, and the accelerator looks
 * for it before each SNMP request. That is why a read after a SET sees it.
 */
void events_outdate_pages(struct control *control)
{
    struct peer *peer;

    TAILQ_FOREACH(peer, &control->peers, in_control) {
        if (peer->holds_pages)
            peer_send(peer, "outdated", "", 0);
        peer->holds_pages = false;
    }
}

static json_t *new_event(const char *what)
{
    char now[DATE_SIZE];

    clock_format(clock_stamp().date, now);
    return json_pack("{ss ss}", "time", now, "event", what);
}

static void print_event(const struct store *store, const struct store_event *event,
                        struct buf *line)
{
    static const char *const names[] = {
        [EVENT_ADDED] = "added",   [EVENT_REMOVED] = "removed",       [EVENT_RENAMED] = "renamed",
        [EVENT_STATUS] = "status", [EVENT_CONFIGURED] = "configured",
    };
    const struct link *link = event->link;
    const struct link *master = link ? rows_find(&store->rows, link->info.master) : NULL;
    bool gone = event->type == EVENT_CONFIGURED && !config_find(store->config, event->name);
    json_t *object = new_event(gone ? "unconfigured" : names[event->type]);

    json_object_set_new(object, "name", json_string(link ? link->info.name : event->name));
    if (link)
        json_object_update_new(
            object,
            json_pack("{si ss ss ss ss*}", "if-index", link->info.index, "admin-status",
                      link->info.admin_up ? "up" : "down", "oper-status", oper_name(link->oper),
                      "kind", link->info.kind->name, "master", master ? master->info.name : NULL));
    if (event->type == EVENT_RENAMED)
        json_object_set_new(object, "old-name", json_string(event->name));
    if (event->type == EVENT_STATUS)
        json_object_set_new(object, "old-oper-status", json_string(oper_name(event->was)));
    print_json(object, JSON_COMPACT, line);
}

/* If not, the event is counted as lost. */
static bool keeps_up(struct peer *peer)
{
    if (peer->events_lost || peer->out.length > MAX_BACKLOG)
        peer->events_lost++;
    return !peer->events_lost;
}

void events_broadcast(void *context, const struct store_event *event)
{
    struct control *control = context;
    struct buf line = { 0 };
    struct peer *peer;

    if (event->type == EVENT_ADDRESS)
        return;
    events_outdate_pages(control);
    if (event->type == EVENT_UPDATED)
        return;
    TAILQ_FOREACH(peer, &control->peers, in_control) {
        if (!peer->monitoring || !keeps_up(peer))
            continue;
        if (!line.length)
            print_event(control->txn->store, event, &line);
        peer_post(peer, "body", line.data, line.length);
    }
    buf_free(&line);
}

static void print_commit(struct author author, struct config_diff diff, struct buf *line)
{
    json_t *object = new_event("commit");
    json_t *edits = json_array();

    while (config_diff_next(&diff))
        json_array_append_new(edits, json_pack("{ss ss}", "name", diff.name, "operation",
                                               !diff.before ? "create"
                                               : diff.after ? "merge"
                                                            : "delete"));
    json_object_update_new(
        object, json_pack("{so sb si}", "edits", edits, "by-snmp", author.face == FACE_SNMP,
                          "session", author.face == FACE_NETCONF ? (int)author.session : 0));
    if (author.session)
        json_object_set_new(object, "uid", json_integer(author.uid));
    print_json(object, JSON_COMPACT, line);
}

void events_announce_commit(void *context, struct author author, struct config_diff diff)
{
    struct control *control = context;
    struct config_diff first = diff;
    struct buf line = { 0 };
    struct peer *peer;

    if (!config_diff_next(&first))
        return;
    TAILQ_FOREACH(peer, &control->peers, in_control) {
        if (!peer->hears_commits || !keeps_up(peer))
            continue;
        if (!line.length)
            print_commit(author, diff, &line);
        peer_post(peer, "body", line.data, line.length);
    }
    buf_free(&line);
}

void events_report_loss(struct peer *peer)
{
    struct buf line = { 0 };
    json_t *object;

    if (!peer->events_lost)
        return;
    object = new_event("lost");
    json_object_set_new(object, "count", json_integer((json_int_t)peer->events_lost));
    print_json(object, JSON_COMPACT, &line);
    peer_send(peer, "body", line.data, line.length);
    peer->events_lost = 0;
    buf_free(&line);
}
