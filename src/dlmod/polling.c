#include "dlmod/polling.h"

#include "dlmod/builtin_rows.h"
#include "util/clock.h"

/* A table that a poller reads keeps its timer for this long, so that no poll waits for a load. */
#define IN_USE_FOR (3600 * SECOND)
#define REVIEW_SECONDS 600

struct timer {
    struct branch table;
    /* It widens counters by comparing loads, which goes wrong across a long gap. */
    bool starts_afresh;
    instant in_use_until;
};

enum { IF_TABLE, IP_IF_STATS_TABLE, IP_ADDRESS_TABLE };

static struct timer timers[] = {
    [IF_TABLE] = { .table = MIB_2_BRANCH(2, 2) },
    [IP_IF_STATS_TABLE] = { .table = MIB_2_BRANCH(4, 31, 3), .starts_afresh = true },
    [IP_ADDRESS_TABLE] = { .table = MIB_2_BRANCH(4, 34) },
};

/*
 * What reads a paused table's rows without loading them.
 */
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
static bool has_paused;       /* since the last catching up */

static netsnmp_cache *first_cache(const struct timer *timer)
{
    return netsnmp_cache_find_by_oid(timer->table.name, (int)timer->table.length);
}

/* Net-SNMP marks a stopped timer with AUTO_RELOAD, but leaves its id, which would bar a restart. */
static void run_timer(const struct timer *timer, netsnmp_cache *cache, bool run)
{
    if (run && !cache->timer_id && (cache->flags & NETSNMP_CACHE_AUTO_RELOAD))
        netsnmp_cache_timer_start(cache);
    if (run || !cache->timer_id)
        return;
    netsnmp_cache_timer_stop(cache);
    cache->timer_id = 0;
    if (timer->starts_afresh)
        table_cache_empty(cache);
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

void polling_catch_up(void)
{
    if (has_paused)
        builtin_rows_remake(first_cache(&timers[IF_TABLE]));
    has_paused = false;
}

/* ifTable's timer stays paused, since it is the costly one and a walk of all of mib-2 gets here. */
static void prepare(struct timer *timer)
{
    if (timer != &timers[IF_TABLE]) {
        timer->in_use_until = clock_now() + IN_USE_FOR;
        run_timers(timer, true);
    }
    netsnmp_cache_check_and_reload(first_cache(timer));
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
    has_paused = true;
    review_alarm = snmp_alarm_register(REVIEW_SECONDS, SA_REPEAT, pause_unused, NULL);
    pause_unused(0, NULL);
}

void polling_drop_rows(bool even_fresh_ones)
{
    netsnmp_cache *cache = first_cache(&timers[IF_TABLE]);

    if (review_alarm && cache && cache->valid &&
        (even_fresh_ones || netsnmp_cache_check_expired(cache)))
        builtin_rows_drop(cache);
}

void polling_resume(void)
{
    if (!review_alarm)
        return;
    snmp_alarm_unregister(review_alarm);
    review_alarm = 0;
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        run_timers(&timers[i], true);
}
