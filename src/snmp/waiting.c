#include "snmp/waiting.h"

#include "snmp/read.h"
#include "util/alloc.h"
#include "util/log.h"

/*
 * snmpd sends a request again each second, and drops a subagent after agentxRetries of those. This
 * outlasts only one retry. Until then snmpd also holds back any SET, and all that comes after it.
 */
#define LONGEST_WAIT (1800 * MILLISECOND)

#define MAX_WAITING 256

/* False if a value is not there yet. Past the deadline an old value will do, and else it is an
 * error. */
static bool try_answer(const struct mib *mib, instant asked, bool is_last_try, netsnmp_pdu *pdu)
{
    struct mib attempt = *mib;
    bool unready = false;

    attempt.asked = asked;
    attempt.unready = &unready;
    attempt.takes_any_age = is_last_try;
    read_answer(&attempt, pdu);
    if (!unready || !is_last_try)
        return !unready;
    log_info("answered a poll with genErr, since the kernel has yet to list its bridges");
    pdu_set_error(pdu, SNMP_ERR_GENERR, 1);
    return true;
}

/* It only wakes the loop. */
static void on_deadline(struct ev_loop *loop, ev_timer *watcher, int events)
{
}

static void set_deadline(struct waiting *waiting)
{
    ev_timer_stop(waiting->loop, &waiting->deadline);
    if (!waiting->count)
        return;
    ev_timer_init(&waiting->deadline, on_deadline,
                  (double)(waiting->reads->asked + LONGEST_WAIT - clock_now()) / SECOND + 0.001, 0);
    ev_timer_start(waiting->loop, &waiting->deadline);
}

static bool is_waiting(const struct waiting *waiting, const netsnmp_pdu *pdu)
{
    for (size_t i = 0; i < waiting->count; i++) {
        if (waiting->reads[i].request->reqid == pdu->reqid)
            return true;
    }
    return false;
}

bool waiting_answer(struct waiting *waiting, const struct mib *mib, netsnmp_pdu *pdu)
{
    struct waiting_read read = { .asked = clock_now() };

    if (is_waiting(waiting, pdu))
        return false;
    read.request = allocated(snmp_clone_pdu(pdu));
    if (try_answer(mib, read.asked, waiting->count >= MAX_WAITING, pdu)) {
        snmp_free_pdu(read.request);
        return true;
    }
    *APPEND(waiting->reads, waiting->count) = read;
    set_deadline(waiting);
    return false;
}

/* A response that fails ends the session, which clears the list. So each read is taken off it
 * first. */
void waiting_retry(struct waiting *waiting, const struct mib *mib)
{
    for (size_t at = 0; at < waiting->count;) {
        struct waiting_read read = waiting->reads[at];
        netsnmp_pdu *pdu = allocated(snmp_clone_pdu(read.request));

        if (try_answer(mib, read.asked, clock_now() >= read.asked + LONGEST_WAIT, pdu)) {
            waiting->count--;
            memmove(waiting->reads + at, waiting->reads + at + 1,
                    (waiting->count - at) * sizeof read);
            snmp_free_pdu(read.request);
            session_respond(waiting->session, pdu);
        } else {
            at++;
        }
        snmp_free_pdu(pdu);
    }
    set_deadline(waiting);
}

void waiting_clear(struct waiting *waiting)
{
    while (waiting->count)
        snmp_free_pdu(waiting->reads[--waiting->count].request);
    free(waiting->reads);
    waiting->reads = NULL;
    set_deadline(waiting);
}
