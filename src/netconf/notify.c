/* Event notifications (RFC 5277), from the daemon's events on a second connection. */
#include <pwd.h>
#include <stdio.h>
#include <string.h>

#include "netconf/parameters.h"
#include "netconf/server.h"
#include "protocol/json.h"
#include "util/alloc.h"
#include "util/text.h"

void subscription_clear(struct subscription *subscription)
{
    client_close(&subscription->events);
    filter_clear(&subscription->filter);
    element_free(subscription->request);
    *subscription = (struct subscription){ .events.fd = -1 };
}

static bool try_on_examples(struct server *server, struct error *error);

/* An XPath here is a condition (section 3.6), and a subtree filter is one by selecting anything. */
static bool read_filter(struct server *server, struct error *error)
{
    struct subscription *subscription = &server->subscription;
    struct filter *filter = &subscription->filter;
    struct buf condition = { 0 };
    struct ly_set *found;

    /* The filter points into the request, so we need one that lasts. */
    if (!element_parse(&server->framing.message, &subscription->request, error) ||
        !filter_read(filter, server->schema, element_child(subscription->request->child, "filter"),
                     error))
        return false;
    if (!filter->xpath)
        return true;
    buf_printf(&condition, "/*[boolean(%s)]", filter->xpath);
    free(filter->xpath);
    filter->xpath = condition.data;
    filter->limited = false;
    found = filter_select(filter, server->schema, NULL, error);
    ly_set_free(found, NULL);
    return found && try_on_examples(server, error);
}

bool run_create_subscription(struct server *server, const struct element *operation,
                             struct buf *data, struct error *error)
{
    struct client *events = &server->subscription.events;

    if (events->fd >= 0)
        return error_set(error, ERROR_OPERATION_FAILED,
                         "this session has a subscription; open another for a second");
    if (element_child(operation, "startTime"))
        return parameter_refuse(error, "startTime", ERROR_OPERATION_FAILED,
                                "no events are kept for replay; leave out <startTime>");
    if (element_child(operation, "stopTime"))
        return parameter_refuse(
            error, "startTime", ERROR_MISSING_ELEMENT,
            "<stopTime> is for a replay, and no events are kept for one; leave it out");
    if (read_filter(server, error) && client_open(events, server->socket, error)) {
        wire_put_flag(client_begin(events, "monitor"), "commits", true);
        if (client_call(events, error))
            return true;
    }
    subscription_clear(&server->subscription);
    return false;
}

static const char *text_of(const json_t *event, const char *key)
{
    return json_string_value(json_object_get(event, key));
}

/* From a member that is a string or a number. */
static void add_leaf(struct lyd_node *parent, const char *name, const json_t *event,
                     const char *key)
{
    char digits[24];

    snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT,
             json_integer_value(json_object_get(event, key)));
    lyd_new_term(parent, NULL, name, text_of(event, key) ? text_of(event, key) : digits, 0, NULL);
}

static struct lyd_node *add_inner(struct lyd_node *parent, const struct lys_module *module,
                                  const char *name)
{
    struct lyd_node *node = NULL;

    lyd_new_inner(parent, module, name, 0, &node);
    return allocated(node);
}

static struct lyd_node *build_status(const struct schema *schema, const json_t *event)
{
    struct lyd_node *tree = add_inner(NULL, schema->ours, "link-status-change");

    add_leaf(tree, "name", event, "name");
    add_leaf(tree, "if-index", event, "if-index");
    add_leaf(tree, "admin-status", event, "admin-status");
    add_leaf(tree, "oper-status", event, "oper-status");
    add_leaf(tree, "previous-oper-status", event, "old-oper-status");
    return tree;
}

static void add_author(struct lyd_node *parent, const json_t *event)
{
    const json_t *uid = json_object_get(event, "uid");
    const struct passwd *user = uid ? getpwuid((uid_t)json_integer_value(uid)) : NULL;

    if (!uid && !json_is_true(json_object_get(event, "by-snmp"))) {
        lyd_new_term(parent, NULL, "server", "", 0, NULL);
        return;
    }
    if (uid && !user)
        add_leaf(parent, "username", event, "uid");
    else
        lyd_new_term(parent, NULL, "username", user ? user->pw_name : "SNMP", 0, NULL);
    add_leaf(parent, "session-id", event, "session");
}

/* RFC 6470. No instance-identifier can hold a name with both kinds of quote, so that has no target.
 */
static struct lyd_node *build_change(const struct schema *schema, const json_t *event)
{
    struct lyd_node *tree = add_inner(
        NULL, ly_ctx_get_module_implemented(schema->context, "ietf-netconf-notifications"),
        "netconf-config-change");
    struct buf target = { 0 };
    const json_t *change;
    size_t i;

    add_author(add_inner(tree, NULL, "changed-by"), event);
    lyd_new_term(tree, NULL, "datastore", "running", 0, NULL);
    json_array_foreach(json_object_get(event, "edits"), i, change) {
        struct lyd_node *edit = NULL;

        buf_truncate(&target, 0);
        text_entry_path(&target, text_of(change, "name"));
        lyd_new_list(tree, NULL, "edit", 0, &edit);
        lyd_new_term(allocated(edit), NULL, "target", target.data, 0, NULL);
        add_leaf(edit, "operation", change, "operation");
    }
    buf_free(&target);
    return tree;
}

static struct lyd_node *build_loss(const struct schema *schema, const json_t *event)
{
    struct lyd_node *tree = add_inner(NULL, schema->ours, "events-lost");

    add_leaf(tree, "count", event, "count");
    return tree;
}

/* A filter that fails on a real event can only drop it, so the client should hear of that now. */
static bool try_on_examples(struct server *server, struct error *error)
{
    json_t *event = json_pack("{ss si ss ss ss si si s[{ss ss}]}", "name", "lo", "if-index", 1,
                              "admin-status", "up", "oper-status", "up", "old-oper-status", "down",
                              "uid", 0, "session", 1, "edits", "name", "lo", "operation", "merge");
    struct lyd_node *examples[] = { build_status(server->schema, event),
                                    build_change(server->schema, event) };
    bool ok = true;

    for (size_t i = 0; i < COUNT_OF(examples); i++) {
        ok = ok &&
             filter_try_xpath(&server->subscription.filter, server->schema, examples[i], error);
        lyd_free_all(examples[i]);
    }
    json_decref(event);
    return ok;
}

bool subscription_next(struct server *server, struct buf *notification, struct error *error)
{
    struct subscription *subscription = &server->subscription;
    struct ly_set *found = NULL;
    struct lyd_node *tree = NULL;
    const char *what;
    json_t *event;

    if (!client_receive(&subscription->events, 0, error))
        return false;
    event = client_json(&subscription->events);
    what = text_of(event, "event");
    if (text_equal(what, "status"))
        tree = build_status(server->schema, event);
    else if (text_equal(what, "commit"))
        tree = build_change(server->schema, event);
    else if (text_equal(what, "lost"))
        tree = build_loss(server->schema, event);
    /* A loss passes any filter, since what was lost might have. */
    if (tree)
        found =
            filter_select(text_equal(what, "lost") ? &(struct filter){ 0 } : &subscription->filter,
                          server->schema, tree, error);
    if (found && found->count) {
        buf_printf(notification,
                   "<notification xmlns=\"" NOTIFICATION_NAMESPACE "\"><eventTime>%s</eventTime>",
                   text_of(event, "time"));
        tree_print(tree, true, notification);
        buf_puts(notification, "</notification>");
    }
    ly_set_free(found, NULL);
    lyd_free_all(tree);
    json_decref(event);
    return true;
}
