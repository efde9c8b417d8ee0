#include "kernel/sampler.h"

#include <linux/rtnetlink.h>
#include <string.h>

#include "kernel/media.h"
#include "kernel/multicast.h"
#include "kernel/parse.h"
#include "kernel/private.h"
#include "kernel/worker.h"
#include "util/alloc.h"

/* How long readers wait for the kernel before they get the last known values. snmpd waits 1 s. */
#define PATIENCE (400 * MILLISECOND)

struct sampler {
    struct store *store;
    struct worker *worker;
    instant started;

    /* The worker's while it is busy. */
    struct nl_sock *socket;
    struct media_reader media;
    enum sample_kind kind;
    struct sample samples[SAMPLE_BATCH];
    size_t count;
};

static void take_stats(struct nlmsghdr *message, void *context)
{
    struct sample *sample = context;

    sample->valid = parse_stats(message, &sample->counters);
}

static void read_counters(struct sampler *sampler, struct sample *sample)
{
    struct if_stats_msg header = {
        .ifindex = (uint32_t)sample->index,
        .filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64),
    };

    netlink_call(sampler->socket, netlink_request(RTM_GETSTATS, 0, &header, sizeof header),
                 take_stats, sample, NULL);
}

static void read_media(struct sampler *sampler, struct sample *sample)
{
    sample->valid = media_read(&sampler->media, sample->name, &sample->media);
}

static void read_details(struct sampler *sampler, struct sample *sample)
{
    struct link_report report;

    sample->valid = link_get(sampler->socket, 0, sample->index, NULL, &report);
    if (!sample->valid)
        return;
    memcpy(sample->details.alias, report.alias, sizeof report.alias);
    sample->details.promiscuous = report.info.promiscuous;
}

static void work(void *context)
{
    static void (*const readers[SAMPLE_KINDS])(struct sampler *, struct sample *) = {
        [SAMPLE_COUNTERS] = read_counters,
        [SAMPLE_MEDIA] = read_media,
        [SAMPLE_DETAILS] = read_details,
    };
    struct sampler *sampler = context;

    for (size_t i = 0; i < sampler->count; i++)
        readers[sampler->kind](sampler, &sampler->samples[i]);
}

static void done(void *context)
{
    struct sampler *sampler = context;

    store_take_samples(sampler->store, sampler->kind, sampler->samples, sampler->count,
                       sampler->started);
}

static void sample(void *context, enum sample_kind kind, struct link *const *links, size_t count)
{
    struct sampler *sampler = context;

    if (!worker_wait(sampler->worker, sampler->started + PATIENCE))
        return;
    for (size_t i = 0; i < count; i++) {
        sampler->samples[i].index = links[i]->info.index;
        sampler->samples[i].valid = false;
        memcpy(sampler->samples[i].name, links[i]->info.name, NAME_SIZE);
    }
    sampler->kind = kind;
    sampler->count = count;
    sampler->started = clock_now();
    worker_start(sampler->worker);
    worker_wait(sampler->worker, sampler->started + PATIENCE);
}

static void list_multicast(void *context, struct receive_table *table)
{
    multicast_list(table);
}

struct sampler *sampler_open(struct ev_loop *loop, struct store *store, struct error *error)
{
    struct nl_sock *socket = netlink_open(NETLINK_ROUTE, error);
    struct sampler *sampler;

    if (!socket)
        return NULL;
    sampler = xcalloc(1, sizeof *sampler);
    sampler->store = store;
    sampler->socket = socket;
    sampler->media.fd = nl_socket_get_fd(socket);
    sampler->worker = worker_new(loop, work, done, sampler);
    store->source = (struct store_source){ sample, list_multicast, sampler };
    return sampler;
}

void sampler_close(struct sampler *sampler)
{
    if (!sampler)
        return;
    sampler->store->source = (struct store_source){ 0 };
    worker_free(sampler->worker);
    nl_socket_free(sampler->socket);
    free(sampler);
}
