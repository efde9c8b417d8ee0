#include "snmp/snmp.h"

#include "alarms/recorder.h"
#include "snmp/read.h"
#include "snmp/set.h"
#include "snmp/waiting.h"
#include "util/alloc.h"

struct snmp {
    struct mib mib;
    struct session session;
    struct notifier notifier;
    struct alarms alarms;
    struct recorder recorder;
    ev_prepare turn_ends;
    struct set set;
    struct waiting waiting;
    void (*outdate_pages)(void *context);
    void *pages_context;
};

static struct mib *current_mib(struct snmp *snmp)
{
    snmp->mib.epoch = snmp->session.epoch.value;
    snmp->mib.max_age = snmp->mib.store->max_age;
    return &snmp->mib;
}

static bool has_counter(const netsnmp_pdu *pdu)
{
    const netsnmp_variable_list *at = pdu->variables;

    while (at && at->type != ASN_COUNTER && at->type != ASN_COUNTER64)
        at = at->next_variable;
    return at;
}

static bool on_request(void *context, netsnmp_pdu *pdu)
{
    struct snmp *snmp = context;

    if (pdu->command >= AGENTX_TEST_SET && pdu->command <= AGENTX_CLEANUP_SET)
        return set_answer(&snmp->set, pdu);
    if (pdu->command < AGENTX_GET || pdu->command > AGENTX_GET_BULK)
        pdu_set_error(pdu, AGENTX_PROCESSING_ERROR, 0);
    else if (!waiting_answer(&snmp->waiting, current_mib(snmp), pdu))
        return false;
    if (snmp->outdate_pages && has_counter(pdu))
        snmp->outdate_pages(snmp->pages_context);
    return true;
}

static void on_turn_ending(struct ev_loop *loop, ev_prepare *watcher, int events)
{
    struct snmp *snmp = watcher->data;

    waiting_retry(&snmp->waiting, current_mib(snmp));
    recorder_save(&snmp->recorder);
    notifier_send_due(&snmp->notifier);
}

static void on_lost(void *context)
{
    struct snmp *snmp = context;

    set_reset(&snmp->set);
    waiting_clear(&snmp->waiting);
    notifier_rewind(&snmp->notifier);
}

static void on_notified(void *context, int error, instant spent)
{
    notifier_confirm(&((struct snmp *)context)->notifier, error, spent);
}

static void take_settings(struct snmp *snmp, const struct snmp_settings *settings)
{
    snmp->mib.compat = settings->compat;
    snmp->set.admin_status_writable = settings->admin_status_writable;
    snmp->notifier.queue.limit = settings->queue_limit;
    snmp->notifier.rate = settings->rate;
    snmp->notifier.paced_until = NEVER;
    snmp->alarms.damping = settings->damping;
}

void snmp_configure(struct snmp *snmp, const struct snmp_settings *settings)
{
    take_settings(snmp, settings);
    session_move(&snmp->session, &settings->registration);
}

struct snmp *snmp_start(struct ev_loop *loop, struct txn *txn, const struct snmp_settings *settings)
{
    struct snmp *snmp = xcalloc(1, sizeof *snmp);

    snmp->mib.store = txn->store;
    snmp->set = (struct set){ .mib = &snmp->mib, .txn = txn, .last_packet = -1 };
    snmp->waiting = (struct waiting){ .loop = loop, .session = &snmp->session };
    txn->on_commit = set_note_edit;
    txn->on_commit_context = &snmp->set;
    notifier_start(&snmp->notifier, loop, &snmp->mib, &snmp->session);
    alarms_start(&snmp->alarms, loop, &snmp->mib, &snmp->notifier);
    take_settings(snmp, settings);
    snmp->recorder = (struct recorder){ .store = txn->store,
                                        .notifier = &snmp->notifier,
                                        .alarms = &snmp->alarms,
                                        .epoch = &snmp->session.epoch };
    recorder_open(&snmp->recorder, txn->dir);

    ev_prepare_init(&snmp->turn_ends, on_turn_ending);
    snmp->turn_ends.data = snmp;
    ev_prepare_start(loop, &snmp->turn_ends);
    session_start(&snmp->session, loop, &settings->registration,
                  (struct session_handlers){ on_request, on_lost, on_notified, snmp });
    return snmp;
}

void snmp_stop(struct snmp *snmp)
{
    if (!snmp)
        return;
    ev_prepare_stop(snmp->alarms.loop, &snmp->turn_ends);
    session_stop(&snmp->session);
    recorder_close(&snmp->recorder);
    alarms_stop(&snmp->alarms);
    notifier_stop(&snmp->notifier);
    snmp->set.txn->on_commit = NULL;
    free(snmp);
}

struct snmp_status snmp_get_status(const struct snmp *snmp)
{
    static const char *const states[] = {
        [MASTER_UNKNOWN] = "connecting", [MASTER_ABSENT] = "connecting",
        [MASTER_STALLED] = "stalled",    [MASTER_REFUSED] = "refused",
        [MASTER_SERVED] = "connected",
    };

    return (struct snmp_status){
        .address = snmp->session.as.master.text,
        .context = snmp->session.as.context,
        .state = states[snmp->session.state],
        .cause =
            snmp->session.cause[0] ? snmp->session.cause : "the AgentX master has yet to answer",
        .code = snmp->session.code,
        .master = snmp->session.transport.peer,
        .queued = snmp->notifier.queue.count + snmp->notifier.has_next,
        .sent = snmp->notifier.sent,
        .dropped = snmp->notifier.queue.dropped,
    };
}

bool snmp_was_refused(const struct snmp *snmp)
{
    return snmp->session.gave_up;
}

void snmp_watch_counters(struct snmp *snmp, void (*outdate)(void *context), void *context)
{
    snmp->outdate_pages = outdate;
    snmp->pages_context = context;
}

bool snmp_read_page(struct snmp *snmp, struct page_request request, struct buf *out,
                    struct error *error)
{
    if (snmp->session.phase != PHASE_SERVING)
        return error_set(error, ERROR_OPERATION_FAILED, "there is no AgentX session");
    return read_page(current_mib(snmp), snmp->session.id, request, out) ||
           error_set(error, ERROR_INVALID_VALUE,
                     "that is not an OID in a subtree that ifyangd serves");
}
