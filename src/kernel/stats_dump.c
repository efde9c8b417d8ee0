#include "kernel/stats_dump.h"

#include <linux/rtnetlink.h>

#include "kernel/parse.h"
#include "store/sample.h"
#include "util/alloc.h"

struct dumped_stats {
    int index;
    struct counters counters;
    struct ethernet ethernet;
};

static void collect(struct nlmsghdr *message, void *context)
{
    struct stats_dump *dump = context;
    struct dumped_stats *item = APPEND(dump->items, dump->count);

    item->index = parse_stats(message, &item->counters, &item->ethernet);
}

void stats_dump_read(struct stats_dump *dump, struct nl_sock *socket)
{
    struct if_stats_msg header = { .filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64) };

    netlink_call(socket, netlink_request(RTM_GETSTATS, NLM_F_DUMP, &header, sizeof header), collect,
                 dump, NULL);
}

void stats_dump_deliver(struct stats_dump *dump, struct store *store, instant taken)
{
    struct sample sample = { .valid = true };

    sample.has_ethernet = true;
    for (size_t i = 0; i < dump->count; i++) {
        sample.index = dump->items[i].index;
        sample.counters = dump->items[i].counters;
        sample.ethernet = dump->items[i].ethernet;
        store_take_samples(store, SAMPLE_COUNTERS, &sample, 1, taken);
    }
    stats_dump_clear(dump);
}

void stats_dump_clear(struct stats_dump *dump)
{
    free(dump->items);
    *dump = (struct stats_dump){ 0 };
}
