#include "agentx/session.h"

#include <errno.h>
#include <stdarg.h>

#include "mib/mib.h"
#include "protocol/page.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/systemd.h"

#define RECONNECT_SECONDS 0.25
#define REFUSED_SECONDS 1.0
#define WATCH_SECONDS 2.0
#define STALL_AFTER (2 * SECOND)
#define PING_AFTER (3 * SECOND)
#define WARN_AFTER (10 * SECOND)

/* At boot, snmpd waits up to two minutes for the network. */
#define WARN_IF_STOPPED (150 * SECOND)

/* ifyangCapabilities in mibs/IFYANG-CAPABILITIES-MIB.txt. */
static const oid capabilities[] = { 1, 3, 6, 1, 4, 1, 8072, 9999, 8343, 1 };

static void wake_in(struct session *session, double seconds)
{
    session->timer.repeat = seconds;
    ev_timer_again(session->transport.loop, &session->timer);
}

/*
 * The log has a line for each change of the state. A restart of snmpd or a boot passes through
 * several causes, so a cause is a warning only once it has lasted.
 */
PRINTF_LIKE(4, 5)
static void enter(struct session *session, enum master_state state, int code, const char *format,
                  ...)
{
    char cause[sizeof session->cause];
    va_list args;
    bool is_new;

    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    is_new = session->state != state || strcmp(session->cause, cause) != 0;
    if (state == MASTER_REFUSED || state == MASTER_SERVED) {
        if (is_new)
            log_message(state == MASTER_REFUSED ? LEVEL_ERROR : LEVEL_INFO, "%s", cause);
    } else if (is_new) {
        log_message(session->state != state ? LEVEL_INFO : LEVEL_DEBUG, "%s", cause);
        session->warn_at =
            clock_now() + (code == ENOENT || code == ECONNREFUSED ? WARN_IF_STOPPED : WARN_AFTER);
    } else if (session->warn_at && clock_now() >= session->warn_at) {
        log_warning("%s", cause);
        session->warn_at = 0;
    }
    session->state = state;
    session->code = code;
    memcpy(session->cause, cause, sizeof cause);
}

static void drop(struct session *session)
{
    transport_close(&session->transport);
    session->phase = PHASE_CLOSED;
    session->unanswered = 0;
    session->handlers.lost(session->handlers.context);
    wake_in(session, RECONNECT_SECONDS);
}

static const char *advice(const struct session *session, int code)
{
    if (code != ECONNREFUSED && !agentx_address_is_local(&session->as.master) &&
        systemd_is_running())
        return "; the systemd unit allows only localhost, so add \"IPAddressAllow=ADDRESS\" under "
               "\"[Service]\" with `systemctl edit ifyangd`";
    if (code == EACCES)
        return "; our user needs access, and `ifyangctl doctor` says how to give it";
    if (code == ENOENT || code == ECONNREFUSED)
        return "; is snmpd running, with \"master agentx\" in snmpd.conf?";
    return "";
}

static void on_loss(void *context, int code)
{
    struct session *session = context;
    bool was_serving = session->phase == PHASE_SERVING;

    drop(session);
    if (was_serving)
        enter(session, MASTER_ABSENT, code, "lost the AgentX master at %s; reconnecting",
              session->as.master.text);
    else
        enter(session, MASTER_ABSENT, code, "waiting for the AgentX master at %s: %s%s",
              session->as.master.text, code ? strerror(code) : "it closed the connection",
              advice(session, code));
}

static void number(struct session *session, netsnmp_pdu *pdu)
{
    pdu->sessid = session->id;
    pdu->reqid = ++session->last_packet;
    if (session->unanswered++ == 0)
        session->heard = clock_now();
}

static void ask(struct session *session, netsnmp_pdu *pdu)
{
    number(session, pdu);
    transport_send(&session->transport, pdu);
    snmp_free_pdu(pdu);
}

static void ask_in_context(struct session *session, netsnmp_pdu *pdu)
{
    pdu->contextNameLen = strlen(session->as.context);
    pdu->contextName = pdu->contextNameLen ? xstrdup(session->as.context) : NULL;
    ask(session, pdu);
}

static void send_description(struct session *session, enum agentx_type type)
{
    netsnmp_pdu *pdu = pdu_new(type);
    struct buf description = { 0 };

    buf_puts(&description, "IF-MIB from ietf-interfaces, by " PAGE_SUBAGENT " " IFYANG_VERSION);
    if (session->as.netns)
        buf_printf(&description, PAGE_NETNS "%s", session->as.netns);
    snmp_set_var_typed_value(pdu_add(pdu, capabilities, COUNT_OF(capabilities)), ASN_OCTET_STR,
                             description.data, description.length);
    buf_free(&description);
    ask(session, pdu);
}

static void open_session(struct session *session)
{
    int code = transport_connect(&session->transport, &session->as.master);

    if (code) {
        on_loss(session, code);
        return;
    }
    session->phase = PHASE_OPENING;
    session->id = 0;
    epoch_begin_session(&session->epoch);
    session->asked = clock_now();
    session->registering = mib_subtrees();
    send_description(session, AGENTX_OPEN);
    wake_in(session, WATCH_SECONDS);
}

/* All at once, so that the master switches from its own tables to ours with no request between. */
static void register_subtrees(struct session *session)
{
    SUBTREES_FOREACH(subtree) {
        netsnmp_pdu *pdu = pdu_new(AGENTX_REGISTER);
        oid root[MIB_MAX_PREFIX + 1];

        pdu_add(pdu, root, mib_subtree_root(subtree, root));
        pdu->priority = (int)subtree->claim;
        ask_in_context(session, pdu);
    }
    if (session->as.context[0]) /* snmpd has one sysORTable, which is the default context's */
        ask(session, pdu_new(AGENTX_PING));
    else
        send_description(session, AGENTX_ADD_AGENT_CAPS);
}

/* At start this is a mistake to report. Later, the master may just still hold our old session. */
static void take_refusal(struct session *session, long error)
{
    const char *what = session->phase == PHASE_OPENING ? "our session" : session->registering->name;

    drop(session);
    enter(session, MASTER_REFUSED, 0, "the AgentX master at %s refused %s (error %ld)%s",
          session->as.master.text, what, error,
          error == AGENTX_DUPLICATE_REGISTRATION
              ? ": a duplicate registration; another ifyangd or subagent already serves it"
              : "");
    wake_in(session, REFUSED_SECONDS);
    session->gave_up = !session->ever_served;
    if (session->gave_up)
        ev_break(session->transport.loop, EVBREAK_ALL);
}

static void report_served(struct session *session)
{
    if (session->state != MASTER_SERVED)
        enter(session, MASTER_SERVED, 0, "serving IF-MIB through the AgentX master at %s%s%s",
              session->as.master.text, session->as.context[0] ? ", in the context " : "",
              session->as.context);
}

static void advance_handshake(struct session *session, const netsnmp_pdu *response)
{
    epoch_learn(&session->epoch, (uint32_t)response->time, session->asked, session->heard);
    if (!session->registering->name) { /* a master may have no sysORTable */
        session->phase = PHASE_SERVING;
        session->ever_served = true;
        report_served(session);
    } else if (response->errstat && session->phase == PHASE_REGISTERING &&
               session->registering->claim != CLAIM_REQUIRED) {
        log_info("going on without %s, which the AgentX master refused (error %ld)",
                 session->registering->name, response->errstat);
        session->registering++;
    } else if (response->errstat) {
        take_refusal(session, response->errstat);
    } else if (session->phase == PHASE_OPENING) {
        session->id = (uint32_t)response->sessid;
        session->phase = PHASE_REGISTERING;
        session->asked = clock_now();
        register_subtrees(session);
    } else {
        session->registering++;
    }
}

/* snmpd also answers a response that came too late for it, so only the next in turn counts. */
static bool is_awaited(const struct session *session, const netsnmp_pdu *response)
{
    return session->unanswered &&
           (uint32_t)response->reqid == session->last_packet - session->unanswered + 1;
}

static void take_response(struct session *session, const netsnmp_pdu *response)
{
    if (!is_awaited(session, response))
        return;
    session->unanswered--;
    if (session->phase != PHASE_SERVING)
        advance_handshake(session, response);
    else if (response->errstat == AGENTX_NOT_OPEN)
        on_loss(session, 0);
    else if ((uint32_t)response->reqid != session->notify_packet)
        session->pinged_at = (uint32_t)response->time;
    else
        session->handlers.notified(session->handlers.context, (int)response->errstat,
                                   ((uint32_t)response->time - session->pinged_at) * CENTISECOND);
}

void session_respond(struct session *session, netsnmp_pdu *pdu)
{
    pdu->command = AGENTX_RESPONSE;
    if (transport_send(&session->transport, pdu))
        return;
    pdu_set_error(pdu, SNMP_ERR_TOOBIG, 1);
    transport_send(&session->transport, pdu);
}

static void on_pdu(void *context, netsnmp_pdu *pdu, bool ok)
{
    struct session *session = context;

    session->heard = clock_now();
    if (session->phase == PHASE_SERVING)
        report_served(session);
    if (pdu->command == AGENTX_RESPONSE) {
        take_response(session, pdu);
    } else if (pdu->command == AGENTX_CLOSE) {
        on_loss(session, 0);
    } else if (!ok) {
        pdu_set_error(pdu, AGENTX_PARSE_ERROR, 0);
        session_respond(session, pdu);
    } else if (session->handlers.request(session->handlers.context, pdu)) {
        session_respond(session, pdu);
    }
}

/* A stalled master keeps its connection: it may wake, and a dead one closes it. */
static void on_timer(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct session *session = watcher->data;
    instant silence = clock_now() - session->heard;

    if (session->phase == PHASE_CLOSED) {
        open_session(session);
    } else if (session->unanswered) {
        if (silence > STALL_AFTER)
            enter(session, MASTER_STALLED, 0,
                  "the AgentX master at %s does not answer; notifications will wait%s",
                  session->as.master.text,
                  session->phase == PHASE_OPENING ? advice(session, ETIMEDOUT) : "");
    } else if (silence > PING_AFTER) {
        ask(session, pdu_new(AGENTX_PING));
    }
}

/*
 * The master reads a Ping and the notification at once, and answers each with its sysUpTime. So the
 * difference is what the notification cost it, however long either side was busy with other work.
 */
void session_notify(struct session *session, netsnmp_pdu *pdu)
{
    netsnmp_pdu *ping = pdu_new(AGENTX_PING);

    number(session, ping);
    transport_queue(&session->transport, ping);
    snmp_free_pdu(ping);
    ask_in_context(session, pdu);
    session->notify_packet = session->last_packet;
}

void session_start(struct session *session, struct ev_loop *loop, const struct registration *as,
                   struct session_handlers handlers)
{
    *session = (struct session){
        .handlers = handlers,
        .as = *as,
        .epoch = session->epoch,
        .transport = { .loop = loop, .on_pdu = on_pdu, .on_loss = on_loss, .context = session },
    };
    ev_timer_init(&session->timer, on_timer, 0, 0);
    ev_set_priority(&session->timer, EV_MINPRI); /* after a long turn, read before judging */
    session->timer.data = session;
    open_session(session);
}

/* Closing the connection ends the session too, and needs no answer from the master. */
void session_stop(struct session *session)
{
    drop(session);
    ev_timer_stop(session->transport.loop, &session->timer);
}

void session_move(struct session *session, const struct registration *as)
{
    if (strcmp(as->master.text, session->as.master.text) == 0 &&
        strcmp(as->context, session->as.context) == 0)
        return;
    session->as = *as;
    session->state = MASTER_UNKNOWN;
    drop(session);
}
