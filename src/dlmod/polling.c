#include "dlmod/polling.h"

#include "dlmod/builtin_rows.h"
#include "util/clock.h"

/* A table that a poller reads keeps its timer for this long, so that no poll waits for a load. */
#define IN_USE_FOR (3600 * SECOND)
#define REVIEW_SECONDS 600

struct timer {
    struct branch table;
    /* It widens counters by comparing loads, which goes wrong across a long gap. So its timer can
     * be put off, but not stopped once the table has been loaded. */
    bool compares_loads;
    instant in_use_until;
};

enum { IF_TABLE, IP_IF_STATS_TABLE, IP_ADDRESS_TABLE };

static struct timer timers[] = {
    [IF_TABLE] = { .table = MIB_2_BRANCH(2, 2) },
    [IP_IF_STATS_TABLE] = { .table = MIB_2_BRANCH(4, 31, 3), .compares_loads = true },
    [IP_ADDRESS_TABLE] = { .table = MIB_2_BRANCH(4, 34) },
};

/* What reads a paused table's rows without loading them. */
static const struct reader {
    struct branch branch;
    struct timer *needs;
    bool only_in_sets;
} readers[] = {
    /* inetCidrRouteNumber and inetCidrRouteTable, for the links' names */
    { MIB_2_BRANCH(4, 24, 6), &timers[IF_TABLE], false },
    { MIB_2_BRANCH(4, 24, 7), &timers[IF_TABLE], false },
    /* ipIfStatsTableLastChange and its table */
    { MIB_2_BRANCH(4, 31, 2), &timers[IP_IF_STATS_TABLE], false },
    { MIB_2_BRANCH(4, 31, 3), &timers[IP_IF_STATS_TABLE], false },
    /* ipAddressPrefixTable and ipAddressTable */
    { MIB_2_BRANCH(4, 32), &timers[IP_ADDRESS_TABLE], false },
    { MIB_2_BRANCH(4, 34), &timers[IP_ADDRESS_TABLE], false },
    { MIB_2_BRANCH(4, 34), &timers[IF_TABLE], true },
};

static unsigned review_alarm; /* 0 unless we are pausing */

static netsnmp_cache *first_cache(const struct timer *timer)
{
    return netsnmp_cache_find_by_oid(timer->table.name, (int)timer->table.length);
}

/* Net-SNMP marks a stopped timer with AUTO_RELOAD, but leaves its id, which would bar a restart. */
static void run_timer(const struct timer *timer, netsnmp_cache *cache, bool run)
{
    if (run && !cache->timer_id && (cache->flags & NETSNMP_CACHE_AUTO_RELOAD))
        netsnmp_cache_timer_start(cache);
    if (run || !cache->timer_id || (timer->compares_loads && cache->valid))
        return;
    netsnmp_cache_timer_stop(cache);
    cache->timer_id = 0;
}

/* Each SIGHUP leaves ipAddressTable with one more cache. */
static void run_timers(const struct timer *timer, bool run)
{
    for (netsnmp_cache *cache = first_cache(timer); cache; cache = cache->next) {
        if (netsnmp_oid_equals(cache->rootoid, (size_t)cache->rootoid_len, timer->table.name,
                               timer->table.length) == 0)
            run_timer(timer, cache, run);
    }
}

static void pause_unused(unsigned alarm, void *context)
{
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        run_timers(&timers[i], clock_now() < timers[i].in_use_until);
}

/* ifTable's timer stays paused, since it is the costly one and a walk of all of mib-2 gets here. */
static void prepare(struct timer *timer)
{
    netsnmp_cache *cache = first_cache(timer);

    if (timer != &timers[IF_TABLE]) {
        timer->in_use_until = clock_now() + IN_USE_FOR;
        run_timers(timer, true);
    }
    /* A row of ipIfStatsTable gets five of its columns only at its second load. */
    if (timer->compares_loads && cache && !cache->valid) {
        netsnmp_cache_check_and_reload(cache);
        cache->expired = true;
    }
    netsnmp_cache_check_and_reload(cache);
}

static int before_reader(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                         netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    for (size_t i = 0; review_alarm && i < COUNT_OF(readers); i++) {
        if ((info->mode == MODE_SET_RESERVE1 ||
             (MODE_IS_GET(info->mode) && !readers[i].only_in_sets)) &&
            branch_meets(&readers[i].branch, requests->subtree))
            prepare(readers[i].needs);
    }
    return netsnmp_call_next_handler(handler, registration, info, requests);
}

/* Not the stand-in that fills the gaps between registrations, whose name is just "iso". */
static bool watch_reader(netsnmp_subtree *subtree)
{
    if (subtree->session || subtree->namelen == 1)
        return false;
    subtree_inject(subtree, "ifyang-polling", before_reader);
    return true;
}

void polling_pause(void)
{
    if (review_alarm)
        return;
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        branch_visit("", &readers[i].branch, watch_reader);
    builtin_rows_set_idle(true);
    review_alarm = snmp_alarm_register(REVIEW_SECONDS, SA_REPEAT, pause_unused, NULL);
    pause_unused(0, NULL);
}

void polling_resume(void)
{
    if (!review_alarm)
        return;
    snmp_alarm_unregister(review_alarm);
    review_alarm = 0;
    builtin_rows_set_idle(false);
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        run_timers(&timers[i], true);
}
