/*
 * ifyang.so, the accelerator that snmpd loads with `dlmod ifyang PATH`. It registers no OID. This
 * file follows whether ifyangd serves IF-MIB, and sets the other parts to match.
 *
 * snmpd frees a callback's argument and does not copy a handler's, so state is kept in statics.
 */
#include <limits.h>
#include <sys/mman.h>
#include <unistd.h>

#include "dlmod/agent_addr.h"
#include "dlmod/answer.h"
#include "dlmod/branches.h"
#include "dlmod/builtin_rows.h"
#include "dlmod/builtins.h"
#include "dlmod/connection.h"
#include "dlmod/daemon_wait.h"
#include "dlmod/held.h"
#include "dlmod/notification_log.h"
#include "dlmod/polling.h"
#include "dlmod/subagents.h"
#include "protocol/page.h"
#include "util/text.h"

#include <net-snmp/agent/agent_callbacks.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED void init_ifyang(void);
EXPORTED void deinit_ifyang(void);

#define AWAIT_TICK (50 * MILLISECOND)

/* How often the last known values are read, and how soon after a registration or a failure. */
#define REFRESH_TICK (30 * SECOND)
#define RETRY_TICK (100 * MILLISECOND)

enum state {
    ABSENT,  /* snmpd does as it would without us */
    AWAITED, /* its polling is paused, its own tables are hidden, and reads are held */
    SERVING, /* its polling is paused */
};

static enum state state;
static unsigned loads; /* two files may name us */
static char socket_path[PATH_MAX];
static struct daemon_wait daemon_wait;
static unsigned tick_alarm;
static instant refresh_in; /* doubles with each failure */
static bool stays_out;

static void on_tick(unsigned alarm, void *context);

static void tick_in(instant delay)
{
    struct timeval time = { (time_t)(delay / SECOND), (suseconds_t)(delay % SECOND / 1000) + 1 };

    if (tick_alarm)
        snmp_alarm_unregister(tick_alarm);
    tick_alarm = snmp_alarm_register_hr(time, 0, on_tick, NULL);
}

static void enter(enum state next)
{
    if (state == AWAITED)
        daemon_wait_end(&daemon_wait);
    state = next;
    if (state == AWAITED)
        daemon_wait_begin(&daemon_wait, socket_path, clock_now());
    if (state == ABSENT) {
        polling_resume();
        agent_addr_hand_back();
    }
    builtins_set_hidden(state == AWAITED);
    held_set_holding(state == AWAITED);
    refresh_in = 0;
    tick_in(0);
}

static void give_up(void)
{
    if (daemon_wait.sign != SIGN_NONE)
        snmp_log(LOG_WARNING, "ifyang: ifyangd %s; snmpd's own interface tables are served\n",
                 daemon_wait.sign == SIGN_ANSWERS ? "runs but does not register (see its log)"
                                                  : "has not come back");
    enter(ABSENT);
}

/* The daemon gives no page until it has registered all of its subtrees, so the first try waits. */
static void refresh_last_known(void)
{
    if (!refresh_in)
        refresh_in = RETRY_TICK;
    else if (answer_refresh_last_known() || 2 * refresh_in > REFRESH_TICK)
        refresh_in = REFRESH_TICK;
    else
        refresh_in *= 2;
    tick_in(refresh_in);
}

/*
 * It runs after each change of state, and then as that state needs. The pause is here since snmpd
 * makes some of its timers after it has loaded us.
 */
static void on_tick(unsigned alarm, void *context)
{
    tick_alarm = 0;
    held_install();
    if (state == AWAITED && !daemon_wait_goes_on(&daemon_wait, clock_now()))
        give_up();
    if (state == ABSENT) {
        builtin_rows_catch_up();
    } else {
        polling_pause();
        agent_addr_take_over();
    }
    if (state == AWAITED)
        tick_in(AWAIT_TICK);
    if (state == SERVING)
        refresh_last_known();
    held_release();
}

static bool adopt_context(const char *context)
{
    bool complete = true;

    for (size_t i = 0; i < BRANCHES; i++)
        complete &= branch_visit(context, &branches[i].branch, answer_adopt) > 0 ||
                    branches[i].claim != CLAIM_REQUIRED;
    return complete;
}

/* Returns whether the default context's daemon has all its subtrees, which come one by one. */
static bool adopt_subtrees(void)
{
    bool complete = false;

    subagents_unmark();
    for (const subtree_context_cache *at = get_top_context_cache(); at; at = at->next)
        complete |= adopt_context(at->context_name) && !at->context_name[0];
    subagents_sweep();
    return complete;
}

static int on_registry_change(int major, int minor, void *argument, void *context)
{
    const struct register_parameters *change = argument;
    bool ours = false;

    if (minor == SNMPD_CALLBACK_REGISTER_OID)
        connection_guard(change->session);
    for (size_t i = 0; i < BRANCHES; i++)
        ours |= branch_holds(&branches[i].branch, change->name, change->namelen);
    if (ours && adopt_subtrees())
        enter(SERVING);
    else if (ours && state == SERVING)
        enter(AWAITED);
    return SNMPERR_SUCCESS;
}

/*
 * snmpd stores its state once it has opened its ports, and before it reads a request or runs an
 * alarm. It does so again when it stops. This comes before it writes its interface rows.
 */
static int before_store(int major, int minor, void *argument, void *context)
{
    held_install();
    if (state != ABSENT) {
        polling_pause();
        builtin_rows_set_aside();
    }
    return SNMPERR_SUCCESS;
}

static int after_store(int major, int minor, void *argument, void *context)
{
    builtin_rows_put_back();
    return SNMPERR_SUCCESS;
}

/* No daemon has just left at this point, so without a sign of one nothing waits. */
static void use_socket(const char *path)
{
    text_copy(socket_path, sizeof socket_path, path);
    subagents_use_socket(path);
    enter(adopt_subtrees() ? SERVING : AWAITED);
    if (state == AWAITED && daemon_wait.sign == SIGN_NONE)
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
    int major, minor;
    SNMPCallback *function;
    int priority;
} callbacks[] = {
    { SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_REGISTER_OID, on_registry_change,
      NETSNMP_CALLBACK_DEFAULT_PRIORITY },
    { SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_UNREGISTER_OID, on_registry_change,
      NETSNMP_CALLBACK_DEFAULT_PRIORITY },
    { SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_STORE_DATA, before_store,
      NETSNMP_CALLBACK_HIGHEST_PRIORITY },
    { SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_STORE_DATA, after_store,
      NETSNMP_CALLBACK_LOWEST_PRIORITY },
};

/*
 * We reach into Net-SNMP's structures, which may differ in another version. The mapping's name
 * shows in /proc, for `ifyangctl doctor`.
 */
static void check_version(void)
{
    const char *version = netsnmp_get_version();
    char mark[80];
    int fd;

    if (stays_out || text_equal(version, PACKAGE_VERSION))
        return;
    stays_out = true;
    snmp_log(LOG_WARNING,
             "ifyang: the accelerator is inactive, since it was built for Net-SNMP " PACKAGE_VERSION
             " and this is %s; rebuild ifyang\n",
             version);
    snprintf(mark, sizeof mark, PAGE_WRONG_VERSION "%s", version);
    fd = memfd_create(mark, MFD_CLOEXEC);
    if (fd < 0)
        return;
    (void)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE, fd, 0);
    close(fd);
}

void init_ifyang(void)
{
    snmpd_register_config_handler("ifyangSocket", read_socket_setting, NULL, "PATH");
    check_version();
    if (stays_out || loads++)
        return;
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        netsnmp_register_callback(callbacks[i].major, callbacks[i].minor, callbacks[i].function,
                                  NULL, callbacks[i].priority);
    builtins_install();
    notification_log_bypass();
    for (const subtree_context_cache *at = get_top_context_cache(); at; at = at->next) {
        for (const netsnmp_subtree *subtree = at->first_subtree; subtree; subtree = subtree->next)
            connection_guard(subtree->session);
    }
    use_socket(DEFAULT_SOCKET);
}

/* At exit, and before snmpd reads its configuration again. Reads that are held outlast the latter.
 */
void deinit_ifyang(void)
{
    if (stays_out || --loads)
        return;
    for (size_t i = 0; i < COUNT_OF(callbacks); i++)
        snmp_unregister_callback(callbacks[i].major, callbacks[i].minor, callbacks[i].function,
                                 NULL, 1);
    notification_log_restore();
    enter(ABSENT);
    subagents_use_socket(NULL);
}
