/*
 * ifyang.so, the accelerator that snmpd loads with `dlmod ifyang PATH`. It registers no OID. This
 * file follows whether ifyangd serves IF-MIB, and sets the other parts to match.
 *
 * snmpd frees a callback's argument and does not copy a handler's, so state is kept in statics.
 */
#include <limits.h>

#include "dlmod/answer.h"
#include "dlmod/gate.h"
#include "dlmod/polling.h"
#include "dlmod/sender.h"
#include "dlmod/sources.h"
#include "dlmod/vigil.h"
#include "protocol/page.h"
#include "util/text.h"

#include <net-snmp/agent/agent_callbacks.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED void init_ifyang(void);
EXPORTED void deinit_ifyang(void);

#define TICK_MICROSECONDS 50000

enum state {
    ABSENT,  /* snmpd does as it would without us */
    AWAITED, /* its polling is paused, and the gate is shut */
    SERVING, /* its polling is paused */
};

static enum state state;
static unsigned loads; /* two files may name us */
static char socket_path[PATH_MAX];
static struct vigil vigil;
static unsigned tick_alarm;
static bool registry_moved; /* so a waiting read may point to a subtree that is no more */

static void on_tick(unsigned alarm, void *context);

static void tick_in(suseconds_t microseconds)
{
    if (tick_alarm)
        snmp_alarm_unregister(tick_alarm);
    tick_alarm = snmp_alarm_register_hr((struct timeval){ 0, microseconds }, 0, on_tick, NULL);
}

static void enter(enum state next)
{
    if (state == AWAITED)
        vigil_end(&vigil);
    state = next;
    if (state == AWAITED)
        vigil_begin(&vigil, socket_path, clock_now());
    if (state == ABSENT) {
        polling_resume();
        sender_hand_back();
    }
    gate_set_shut(state == AWAITED);
    tick_in(1);
}

static void give_up(void)
{
    if (vigil.sign != SIGN_NONE)
        snmp_log(LOG_WARNING, "ifyang: ifyangd %s; snmpd's own interface tables are served\n",
                 vigil.sign == SIGN_ANSWERS ? "runs but does not register (see its log)"
                                            : "has not come back");
    polling_refresh_links(); /* ifNumber would not ask for it */
    enter(ABSENT);
}

/*
 * It runs after each change of state, and then only while someone waits. The pause is here since
 * snmpd makes some of its timers after it has loaded us.
 */
static void on_tick(unsigned alarm, void *context)
{
    bool reads_wait;

    tick_alarm = 0;
    if (registry_moved)
        gate_drop_all();
    registry_moved = false;
    if (state == AWAITED && !vigil_expects(&vigil, clock_now()))
        give_up();
    if (state != ABSENT) {
        polling_pause();
        sender_take_over();
    }
    reads_wait = gate_tend();
    if (reads_wait || state == AWAITED)
        tick_in(TICK_MICROSECONDS);
}

static bool adopt_context(const char *context)
{
    bool complete = true;

    for (size_t i = 0; i < GATE_BRANCHES; i++)
        complete &= branch_visit(context, &gate_branches[i], answer_adopt) > 0 || i == GATE_LAG;
    return complete;
}

/* Returns whether the default context's daemon has all its subtrees, which come one by one. */
static bool adopt_subtrees(void)
{
    bool complete = false;

    sources_unmark();
    for (const subtree_context_cache *at = get_top_context_cache(); at; at = at->next)
        complete |= adopt_context(at->context_name) && !at->context_name[0];
    sources_sweep();
    return complete;
}

static int on_registry_change(int major, int minor, void *argument, void *context)
{
    const struct register_parameters *change = argument;
    bool ours = false;

    for (size_t i = 0; i < GATE_BRANCHES; i++)
        ours |= branch_holds(&gate_branches[i], change->name, change->namelen);
    if (ours && adopt_subtrees())
        enter(SERVING);
    else if (ours && state == SERVING)
        enter(AWAITED);
    if (tick_alarm &&
        (!ours || (change->priority != PAGE_PRIORITY && change->priority != PAGE_LAST_RESORT))) {
        registry_moved = true;
        tick_in(1);
    }
    return SNMPERR_SUCCESS;
}

/* snmpd starts a SET only when no read waits, and keeps every later request behind it. */
static int on_access_check(int major, int minor, void *argument, void *context)
{
    const struct view_parameters *check = argument;

    if (check->pdu->command == SNMP_MSG_SET && !check->errorcode)
        gate_drop_all();
    return SNMPERR_SUCCESS;
}

/* No daemon has just left at this point, so without a sign of one nothing waits. */
static void use_socket(const char *path)
{
    text_copy(socket_path, sizeof socket_path, path);
    sources_use_socket(path);
    enter(adopt_subtrees() ? SERVING : AWAITED);
    if (state == AWAITED && vigil.sign == SIGN_NONE)
        enter(ABSENT);
}

static void read_socket_setting(const char *token, char *line)
{
    char path[PATH_MAX];

    copy_nword(line, path, sizeof path);
    if (loads)
        use_socket(path);
}

static const struct {
    int minor;
    SNMPCallback *function;
} callbacks[] = {
    { SNMPD_CALLBACK_REGISTER_OID, on_registry_change },
    { SNMPD_CALLBACK_UNREGISTER_OID, on_registry_change },
    { SNMPD_CALLBACK_ACM_CHECK_INITIAL, on_access_check },
};

void init_ifyang(void)
{
    if (loads++)
        return;
    snmpd_register_config_handler("ifyangSocket", read_socket_setting, NULL, "PATH");
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        snmp_register_callback(SNMP_CALLBACK_APPLICATION, callbacks[i].minor, callbacks[i].function,
                               NULL);
    gate_install();
    use_socket(DEFAULT_SOCKET);
}

/* At exit, and before snmpd reads its configuration again, which may free what a read waits on. */
void deinit_ifyang(void)
{
    if (--loads)
        return;
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, callbacks[i].minor,
                                 callbacks[i].function, NULL, 1);
    gate_drop_all();
    enter(ABSENT);
    sources_use_socket(NULL);
}
