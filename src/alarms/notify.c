#include "alarms/notify.h"

#include "mib/compat.h"
#include "mib/if_mib.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

/* How far ahead of the rate a burst may run: well within a receiver's default UDP buffer. */
#define BURST 50

/*
 * The master answers nobody while it sends a notification, which can take it seconds. So it is left
 * alone for this many times as long afterwards. Less than SHORTEST_REST is saved up, because a
 * quick notification counts as a whole tick if the master's clock happens to move.
 */
#define REST_FACTOR 3
#define SHORTEST_REST (100 * MILLISECOND)
#define LONGEST_REST (120 * SECOND) /* the host may have been suspended */

static const oid sys_up_time[] = { 1, 3, 6, 1, 2, 1, 1, 3, 0 };
static const oid trap_oid[] = { 1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0 };
static const oid link_down[] = { 1, 3, 6, 1, 6, 3, 1, 1, 5, 3 };
static const oid link_up[] = { 1, 3, 6, 1, 6, 3, 1, 1, 5, 4 };
static const oid trap_enterprise[] = { 1, 3, 6, 1, 6, 3, 1, 1, 4, 3, 0 };
static const oid snmp_traps[] = { 1, 3, 6, 1, 6, 3, 1, 1, 5 };

/* Only SNMPv3 has a field for the context, so its row of vacmContextName goes along. */
static void add_context(netsnmp_pdu *pdu, const char *context)
{
    oid name[MAX_OID_LEN] = { 1, 3, 6, 1, 6, 3, 16, 1, 1, 1, 1, strlen(context) };
    size_t length = 12;

    for (const char *at = context; *at; at++)
        name[length++] = (unsigned char)*at;
    snmp_set_var_typed_value(pdu_add(pdu, name, length), ASN_OCTET_STR, context, strlen(context));
}

static netsnmp_pdu *build(const struct mib *mib, const char *context,
                          const struct link_event *event)
{
    const struct {
        const struct mapping *column;
        struct value value;
    } cells[] = {
        { IF_INDEX, { .number = (uint64_t)event->index } },
        { IF_ADMIN_STATUS, { .number = event->admin } },
        { IF_OPER_STATUS, { .number = event->oper } },
        { IF_DESCR, { .text = event->name } },
        { IF_NAME, { .text = event->name } },
        { IF_ALIAS, { .text = event->alias } },
    };
    netsnmp_pdu *pdu = pdu_new(AGENTX_NOTIFY);

    mib_encode(mib, SYNTAX_INSTANT, (struct value){ .number = (uint64_t)event->when },
               pdu_add(pdu, sys_up_time, COUNT_OF(sys_up_time)));
    snmp_set_var_typed_value(pdu_add(pdu, trap_oid, COUNT_OF(trap_oid)), ASN_OBJECT_ID,
                             event->down ? link_down : link_up, sizeof link_up);
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        const struct mapping *column = cells[i].column;
        oid name[MIB_MAX_PREFIX + 2];

        mib_encode(mib, column->syntax, cells[i].value,
                   pdu_add(pdu, name, mib_cell_name(column, event->index, name)));
    }
    /* For the SNMPv1 form, as in RFC 3584 section 3.2. snmpd would make up an enterprise. */
    snmp_set_var_typed_value(pdu_add(pdu, trap_enterprise, COUNT_OF(trap_enterprise)),
                             ASN_OBJECT_ID, snmp_traps, sizeof snmp_traps);
    if (*context)
        add_context(pdu, context);
    return pdu;
}

static instant later(instant a, instant b)
{
    return a > b ? a : b;
}

/* Two token buckets. When either is empty, sets the timer and returns false. */
static bool take_token(struct notifier *notifier)
{
    instant now = clock_now();
    instant cost = notifier->rate ? SECOND / notifier->rate : 0;
    instant due =
        later(notifier->paced_until - BURST * cost, notifier->resting_until - SHORTEST_REST);

    if (due > now) {
        notifier->pace.repeat = (double)(due - now) / SECOND;
        ev_timer_again(notifier->loop, &notifier->pace);
        return false;
    }
    notifier->paced_until = later(notifier->paced_until, now) + cost;
    return true;
}

void notifier_send_due(struct notifier *notifier)
{
    if (notifier->session->phase != PHASE_SERVING || notifier->in_flight ||
        !(notifier->has_next || notifier->queue.count) || !take_token(notifier))
        return;
    if (!notifier->has_next)
        notifier->has_next = queue_pop(&notifier->queue, &notifier->next);
    notifier->in_flight = true;
    session_notify(notifier->session,
                   build(notifier->mib, notifier->session->as.context, &notifier->next));
}

void notifier_confirm(struct notifier *notifier, int error, instant spent)
{
    instant rest = REST_FACTOR * spent;

    if (!notifier->in_flight)
        return;
    if (error) {
        log_warning("the AgentX master refused a notification about %s (error %d)",
                    notifier->next.name, error);
        notifier->queue.dropped++;
    } else {
        notifier->sent++;
    }
    if (notifier->observer.taken)
        notifier->observer.taken(notifier->observer.context, &notifier->next);
    notifier->in_flight = notifier->has_next = false;
    notifier->resting_until =
        later(notifier->resting_until, clock_now()) + (rest < LONGEST_REST ? rest : LONGEST_REST);
}

void notifier_rewind(struct notifier *notifier)
{
    notifier->in_flight = false;
    notifier->resting_until = NEVER;
}

/* It only wakes the loop. */
static void on_pace(struct ev_loop *loop, ev_timer *watcher, int events)
{
    ev_timer_stop(loop, watcher);
}

struct link_event notifier_describe(const struct notifier *notifier, const struct link *link)
{
    const struct mib *mib = notifier->mib;
    const char *alias = link_saved_description(link);
    struct link_event event = {
        .index = link->info.index,
        .down = compat_is_down(link->oper, mib->compat),
        .admin = (uint8_t)mib_cell(mib, IF_ADMIN_STATUS, link).number,
        .oper = (uint8_t)mib_cell(mib, IF_OPER_STATUS, link).number,
        .when = link->last_change.when,
    };

    memcpy(event.name, link->info.name, sizeof event.name);
    text_copy(event.alias, sizeof event.alias, alias ? alias : "");
    return event;
}

void notifier_push(struct notifier *notifier, struct link_event event)
{
    log_debug("%s for %s", event.down ? "linkDown" : "linkUp", event.name);
    event.serial = notifier->serial + 1;
    notifier_restore(notifier, &event);
    if (notifier->observer.queued)
        notifier->observer.queued(notifier->observer.context, &event);
}

void notifier_restore(struct notifier *notifier, const struct link_event *event)
{
    if (notifier->serial < event->serial)
        notifier->serial = event->serial;
    queue_push(&notifier->queue, event);
}

void notifier_visit(const struct notifier *notifier, notifier_visit_fn *visit, void *context)
{
    if (notifier->has_next)
        visit(context, &notifier->next);
    queue_visit(&notifier->queue, visit, context);
}

void notifier_start(struct notifier *notifier, struct ev_loop *loop, const struct mib *mib,
                    struct session *session)
{
    *notifier = (struct notifier){
        .loop = loop,
        .mib = mib,
        .session = session,
    };
    queue_init(&notifier->queue, SIZE_MAX);
    ev_timer_init(&notifier->pace, on_pace, 0, 0);
}

void notifier_stop(struct notifier *notifier)
{
    ev_timer_stop(notifier->loop, &notifier->pace);
    queue_clear(&notifier->queue);
}
