#include "kernel/sampler.h"

#include <linux/rtnetlink.h>
#include <poll.h>
#include <stdatomic.h>
#include <string.h>

#include "kernel/ethernet.h"
#include "kernel/lacp.h"
#include "kernel/nic_stats.h"
#include "kernel/parse.h"
#include "kernel/private.h"
#include "kernel/procfs.h"
#include "kernel/sleep.h"
#include "kernel/speed.h"
#include "kernel/stats_dump.h"
#include "kernel/sysfs.h"
#include "kernel/worker.h"
#include "store/sample.h"
#include "util/alloc.h"

/* A first answer that takes longer means that someone holds the networking lock. It is also the
 * most that readers wait within a second for many short holds. */
#define LOCK_TIMEOUT (50 * MILLISECOND)

/* For a slow driver, or for a value that is not known at all. snmpd waits 1 s. */
#define DRIVER_TIMEOUT (400 * MILLISECOND)

/* What a dump may take beyond LOCK_TIMEOUT once it has the lock. It needs a fifth of this. */
#define DUMP_TIME_FOR_EACH_LINK (5 * MILLISECOND / 1000)

/* A batch ends after this, so that slow links hold up no other. */
#define BATCH_TIME (10 * MILLISECOND)

/* Speeds are read ahead once the events of a change are in, so that a held lock finds them known.
 */
#define SETTLE_SECONDS 0.05

/* A 32-bit count of octets wraps in 3.4 s at 10 Gb/s. */
#define WRAP_SECONDS 3.0

struct sampler {
    struct ev_loop *loop;
    struct store *store;
    int events;
    struct store_observer observer;
    ev_timer read_ahead, wrap_watch;
    struct worker *worker;
    instant started;
    atomic_bool past_lock;
    instant second_began, waited_this_second;

    /* The worker's while it is busy. */
    struct nl_sock *socket;
    struct speed_reader speeds;
    struct ethtool ethtool;
    enum sample_kind kind;
    struct sample samples[SAMPLE_BATCH];
    size_t count; /* 0 for a dump of all counters */
    struct stats_dump dump;
    bool has_sysfs;
    instant waited; /* for the lock */
};

static void take_stats(struct nlmsghdr *message, void *context)
{
    struct sample *sample = context;

    sample->valid = sample->has_ethernet =
        parse_stats(message, &sample->counters, &sample->ethernet);
}

static void ask_stats(struct sampler *sampler, struct sample *sample, unsigned groups)
{
    struct if_stats_msg header = { .ifindex = (uint32_t)sample->index, .filter_mask = groups };

    netlink_call(sampler->socket, netlink_request(RTM_GETSTATS, 0, &header, sizeof header),
                 take_stats, sample, NULL);
}

static void read_counters(struct sampler *sampler, struct sample *sample)
{
    ask_stats(sampler, sample, IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64));
}

/* Asking the driver also brings one that lags up to date, so the counters come second. */
static void read_nic_stats(struct sampler *sampler, struct sample *sample)
{
    char name[KERNEL_NAME_SIZE];

    if (name_to_kernel(sample->name, name) &&
        nic_stats_read(&sampler->ethtool, sample->index, name, &sample->nic))
        read_counters(sampler, sample);
}

static void read_ethernet(struct sampler *sampler, struct sample *sample)
{
    char name[KERNEL_NAME_SIZE];

    read_counters(sampler, sample);
    sample->valid = sample->valid && name_to_kernel(sample->name, name) &&
                    ethernet_read(&sampler->ethtool, sample->index, name, &sample->ethernet);
}

static void read_media(struct sampler *sampler, struct sample *sample)
{
    if (sample->is_virtual)
        sleep_rule_out(sample->name);
    sample->valid = speed_read(&sampler->speeds, sample);
}

static void read_details(struct sampler *sampler, struct sample *sample)
{
    struct link_report report;

    sample->valid = link_get(sampler->socket, 0, sample->index, NULL, &report);
    if (!sample->valid)
        return;
    sysfs_check_parent(&report.info);
    sample->details = (struct details){ .parent = report.info.parent,
                                        .mtu = report.info.mtu,
                                        .carrier_transitions = report.info.carrier_transitions,
                                        .bond_mode = report.info.bond_mode };
    memcpy(sample->details.alias, report.alias, sizeof report.alias);
}

/* sysfs takes a third of the time. The last link of a batch tells whether it shows our namespace.
 */
static void read_promiscuity(struct sampler *sampler, struct sample *sample)
{
    const struct sample *last = &sampler->samples[sampler->count - 1];
    char name[KERNEL_NAME_SIZE];
    struct link_report report;

    if (sample == sampler->samples)
        sampler->has_sysfs = name_to_kernel(last->name, name) && sysfs_shows(name, last->index);
    sample->valid = sampler->has_sysfs && name_to_kernel(sample->name, name) &&
                    sysfs_read_promiscuity(name, &sample->promiscuous);
    if (sample->valid)
        return;
    sample->valid = link_get(sampler->socket, 0, sample->index, NULL, &report);
    sample->promiscuous = sample->valid && report.info.promiscuous;
}

static void read_bonding(struct sampler *sampler, struct sample *sample)
{
    struct link_report report;
    struct link_report bond;

    sample->valid = link_get(sampler->socket, 0, sample->index, NULL, &report);
    if (!sample->valid)
        return;
    if (report.bonding.member.bond && link_get(sampler->socket, 0, report.info.master, NULL, &bond))
        lacp_add_details(&bond, &report);
    sample->bonding = report.bonding;
}

static void work(void *context)
{
    static void (*const readers[SAMPLE_KINDS])(struct sampler *, struct sample *) = {
        [SAMPLE_COUNTERS] = read_counters,
        [SAMPLE_NIC_STATS] = read_nic_stats,
        [SAMPLE_MEDIA] = read_media,
        [SAMPLE_DETAILS] = read_details,
        [SAMPLE_BONDING] = read_bonding,
        [SAMPLE_ETHERNET] = read_ethernet,
        [SAMPLE_PROMISCUITY] = read_promiscuity,
    };
    struct sampler *sampler = context;
    size_t done = 0;
    instant asked = clock_now();
    instant end;

    /* A request for nothing is refused at once, but only after it has had the lock. */
    ask_stats(sampler, &(struct sample){ .index = 1 }, 0);
    sampler->past_lock = true;
    sampler->waited = clock_now() - asked;
    if (!sampler->count) {
        stats_dump_read(&sampler->dump, sampler->socket);
        return;
    }
    sleep_forget();
    speed_reader_forget(&sampler->speeds);
    end = asked + sampler->waited + BATCH_TIME;
    do
        readers[sampler->kind](sampler, &sampler->samples[done++]);
    while (done < sampler->count && clock_now() < end);
    sampler->count = done;
}

/* With no event waiting, all that come are newer than the samples just taken. */
static void note_order(struct sampler *sampler)
{
    struct pollfd events = { .fd = sampler->events, .events = POLLIN };
    instant now = clock_now();

    if (poll(&events, 1, 0) == 0)
        sampler->store->events_since = now;
}

static void read_ahead_in(struct sampler *sampler, double seconds)
{
    if (ev_is_active(&sampler->read_ahead) || sampler->store->unread_from == INT64_MAX)
        return;
    ev_timer_set(&sampler->read_ahead, seconds, 0);
    ev_timer_start(sampler->loop, &sampler->read_ahead);
}

static void done(void *context)
{
    struct sampler *sampler = context;

    store_take_samples(sampler->store, sampler->kind, sampler->samples, sampler->count,
                       sampler->started);
    stats_dump_deliver(&sampler->dump, sampler->store, sampler->started);
    if (sampler->kind <= SAMPLE_ETHERNET)
        note_order(sampler);
    if (sampler->started - sampler->second_began > SECOND) {
        sampler->second_began = sampler->started;
        sampler->waited_this_second = 0;
    }
    if (sampler->waited > MILLISECOND)
        sampler->waited_this_second += sampler->waited;
    read_ahead_in(sampler, 0);
}

static void start(struct sampler *sampler, enum sample_kind kind, struct link *const *links,
                  size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sampler->samples[i].index = links[i]->info.index;
        sampler->samples[i].kind = links[i]->info.kind;
        sampler->samples[i].is_virtual =
            !links[i]->info.connector && !(links[i]->info.kind->flags & KIND_HAS_DRIVER);
        sampler->samples[i].valid = false;
        memcpy(sampler->samples[i].name, links[i]->info.name, NAME_SIZE);
    }
    sampler->kind = kind;
    sampler->count = count;
    sampler->past_lock = false;
    sampler->started = clock_now();
    worker_start(sampler->worker);
}

/* The times run from the job's start, so a long hold of the lock is waited for only once. Counters
 * need no `link`. */
static bool await(struct sampler *sampler, enum sample_kind kind, const struct link *link)
{
    bool contended =
        sampler->waited_this_second > LOCK_TIMEOUT && clock_now() - sampler->second_began < SECOND;

    if ((kind == SAMPLE_MEDIA || kind == SAMPLE_ETHERNET) && link->sampled[kind] == NEVER)
        return worker_wait(sampler->worker, sampler->started + DRIVER_TIMEOUT);
    if (contended)
        return worker_wait(sampler->worker, NEVER);
    return worker_wait(sampler->worker, sampler->started + LOCK_TIMEOUT) ||
           (kind != SAMPLE_COUNTERS && sampler->past_lock &&
            worker_wait(sampler->worker, sampler->started + DRIVER_TIMEOUT));
}

static void read_all_counters(struct sampler *sampler)
{
    procfs_read_counters(sampler->store, sampler->events);
    note_order(sampler);
}

static void sample(void *context, enum sample_kind kind, struct link *const *links, size_t count)
{
    struct sampler *sampler = context;

    if (await(sampler, kind, links[0])) {
        start(sampler, kind, links, count);
        if (await(sampler, kind, links[0]) && sampler->count == count)
            return;
    }
    if (kind == SAMPLE_COUNTERS)
        read_all_counters(sampler);
}

static void dump_counters(void *context)
{
    struct sampler *sampler = context;
    instant allowed = LOCK_TIMEOUT + (instant)sampler->store->rows.count * DUMP_TIME_FOR_EACH_LINK;

    if (await(sampler, SAMPLE_COUNTERS, NULL)) {
        start(sampler, SAMPLE_COUNTERS, NULL, 0);
        if (await(sampler, SAMPLE_COUNTERS, NULL) ||
            (sampler->past_lock && worker_wait(sampler->worker, sampler->started + allowed)))
            return;
    }
    read_all_counters(sampler);
}

static void on_read_ahead(struct ev_loop *loop, ev_timer *watcher, int events)
{
    struct sampler *sampler = watcher->data;
    struct link *links[SAMPLE_BATCH];
    size_t count;

    if (!worker_wait(sampler->worker, NEVER))
        return; /* until it is done */
    count = store_list_unread(sampler->store, links);
    if (count)
        start(sampler, SAMPLE_MEDIA, links, count);
}

static void on_event(void *context, const struct store_event *event)
{
    read_ahead_in(context, SETTLE_SECONDS);
}

static void on_wrap_watch(struct ev_loop *loop, ev_timer *watcher, int events)
{
    read_all_counters(watcher->data);
}

static void list_multicast(void *context, struct rcv_address_table *table)
{
    procfs_list_multicast(table);
}

struct sampler *sampler_open(struct ev_loop *loop, struct store *store, int events,
                             struct error *error)
{
    struct nl_sock *socket = netlink_open(NETLINK_ROUTE, error);
    struct sampler *sampler;

    if (!socket)
        return NULL;
    sampler = xcalloc(1, sizeof *sampler);
    sampler->loop = loop;
    sampler->store = store;
    sampler->events = events;
    sampler->socket = socket;
    sampler->ethtool.fd = nl_socket_get_fd(socket);
    ethtool_stats_open(&sampler->ethtool);
    speed_reader_open(&sampler->speeds, nl_socket_get_fd(socket));
    sampler->worker = worker_new(loop, work, done, sampler);

    ev_timer_init(&sampler->read_ahead, on_read_ahead, 0, 0);
    ev_timer_init(&sampler->wrap_watch, on_wrap_watch, WRAP_SECONDS, WRAP_SECONDS);
    sampler->read_ahead.data = sampler->wrap_watch.data = sampler;
    store->has_32_bits = procfs_kernel_has_32_bits();
    if (store->has_32_bits)
        ev_timer_start(loop, &sampler->wrap_watch);
    sampler->observer = (struct store_observer){ .notify = on_event, .context = sampler };
    store_observe(store, &sampler->observer);
    store->source = (struct store_source){ sample, dump_counters, list_multicast, sampler };
    return sampler;
}

void sampler_close(struct sampler *sampler)
{
    if (!sampler)
        return;
    sampler->store->source = (struct store_source){ 0 };
    store_unobserve(sampler->store, &sampler->observer);
    ev_timer_stop(sampler->loop, &sampler->read_ahead);
    ev_timer_stop(sampler->loop, &sampler->wrap_watch);
    worker_free(sampler->worker);
    stats_dump_clear(&sampler->dump);
    ethtool_stats_close(&sampler->ethtool);
    nl_socket_free(sampler->socket);
    free(sampler);
}
