#include "store/sample.h"

#include <string.h>

#include "store/ethernet.h"

/* A search of all the rows is not made more often than this, whatever the age limit. */
#define LAYERS_LEAST_AGE (100 * MILLISECOND)

#define GROWTH 4

/*
 * A dump of all counters costs a twentieth as much for each link as asking about one. A reader gets
 * one at this reach, unless the age limit is so short that it would need one all the time.
 */
#define DUMP_FROM_REACH 16
#define DUMP_AGE_FOR_EACH_LINK (5 * MILLISECOND / 1000)

/* Of a driver that has not been asked, we do not know. */
static bool needs_driver(const struct link *link, enum sample_kind kind)
{
    const struct driver_totals *driver = link->stats.driver;

    if (!(link->info.kind->flags & KIND_HAS_DRIVER) ||
        (kind != SAMPLE_COUNTERS && kind != SAMPLE_NIC_STATS))
        return false;
    return !driver || driver->nic.lags || driver->nic.known[IN][OCTETS] ||
           driver->nic.known[OUT][OCTETS] ||
           (kind == SAMPLE_NIC_STATS &&
            (driver->nic.known[IN][MULTICAST] || driver->nic.known[OUT][MULTICAST] ||
             link->sampled[SAMPLE_NIC_STATS] == NEVER));
}

/* What must be fetched for a value of this kind. A NIC's statistics bring the other counters along.
 */
static enum sample_kind source_of(const struct link *link, enum sample_kind kind)
{
    if (needs_driver(link, kind))
        return SAMPLE_NIC_STATS;
    if (kind == SAMPLE_DETAILS && link->info.admin_up &&
        !(link->info.kind->flags & KIND_PARENT_UNSURE))
        return SAMPLE_NONE;
    if (kind == SAMPLE_BONDING && !link->bonding)
        return SAMPLE_NONE;
    if (kind == SAMPLE_ETHERNET && !(link->info.kind->flags & KIND_HAS_DRIVER))
        return SAMPLE_COUNTERS;
    return kind == SAMPLE_NIC_STATS ? SAMPLE_COUNTERS : kind;
}

static bool is_stale(const struct link *link, enum sample_kind kind, instant oldest)
{
    return link->sampled[kind] == NEVER || link->sampled[kind] <= oldest;
}

bool store_is_stale(const struct link *link, enum sample_kind kind, instant max_age)
{
    kind = source_of(link, kind);
    return kind != SAMPLE_NONE && is_stale(link, kind, clock_now() - max_age);
}

/* The reach grows for as long as a reader goes on from where the last fetch ended. */
static void fetch(struct store *store, struct link *link, enum sample_kind wanted,
                  enum sample_kind kind, instant max_age)
{
    struct scan *scan = &store->scans[kind];
    struct link *batch[SAMPLE_BATCH] = { link };
    instant now = clock_now();
    size_t count = 1;

    if (!max_age || scan->next != link->info.index || now - scan->when > SECOND)
        scan->reach = 1;
    else if (scan->reach < SAMPLE_BATCH)
        scan->reach *= GROWTH;
    if (kind == SAMPLE_COUNTERS && scan->reach >= DUMP_FROM_REACH && store->source.dump_counters &&
        max_age >= (instant)store->rows.count * DUMP_AGE_FOR_EACH_LINK) {
        scan->next = 0;
        store->source.dump_counters(store->source.context);
        return;
    }
    for (size_t seen = 1; (link = rows_next(link)) && seen < scan->reach; seen++) {
        if (source_of(link, wanted) == kind && is_stale(link, kind, now - max_age / 2))
            batch[count++] = link;
    }
    scan->next = link ? link->info.index : 0;
    scan->when = now;
    store->source.sample(store->source.context, kind, batch, count);
}

void store_refresh(struct store *store, struct link *link, enum sample_kind kind, instant max_age)
{
    enum sample_kind source = source_of(link, kind);
    instant oldest;

    if (source == SAMPLE_NONE || !store->source.sample)
        return;
    oldest = clock_now() - max_age;
    if (is_stale(link, source, oldest))
        fetch(store, link, kind, source, max_age);
    if (source != SAMPLE_NIC_STATS ||
        !(is_stale(link, SAMPLE_NIC_STATS, oldest) || is_stale(link, SAMPLE_COUNTERS, oldest)))
        return;
    /* The driver has not answered. */
    if (is_stale(link, SAMPLE_COUNTERS, oldest))
        fetch(store, link, kind, SAMPLE_COUNTERS, max_age);
    statistics_estimate_unicast(&link->stats);
    store_touch(store, link);
}

void store_refresh_for_yang(struct store *store, struct link *link)
{
    for (enum sample_kind kind = SAMPLE_NIC_STATS; kind < SAMPLE_KINDS; kind++) {
        if (kind != SAMPLE_PROMISCUITY)
            store_refresh(store, link, kind, store->max_age);
    }
}

/* Half the age may pass before a search, and half before that for a link. */
void store_refresh_layers(struct store *store, instant max_age)
{
    instant now = clock_now();

    if (now - store->layers_checked <
        (max_age / 2 > LAYERS_LEAST_AGE ? max_age / 2 : LAYERS_LEAST_AGE))
        return;
    store->layers_checked = now;
    ROWS_FOREACH(link, &store->rows) {
        if (link->info.kind->flags & (KIND_PARENT_CHANGES | KIND_PARENT_UNSURE))
            store_refresh(store, link, SAMPLE_DETAILS, max_age / 2);
    }
}

size_t store_list_unread(struct store *store, struct link *links[SAMPLE_BATCH])
{
    size_t count = 0;

    for (struct link *link = rows_from(&store->rows, store->unread_from);
         link && count < SAMPLE_BATCH; link = rows_next(link)) {
        if (link->sampled[SAMPLE_MEDIA] == NEVER)
            links[count++] = link;
    }
    store->unread_from = count ? links[0]->info.index : INT64_MAX;
    return count;
}

/* Marks the way from each lower layer up to a speed that it could make wrong. */
static void depend_on_lowers(struct store *store, const struct link *link)
{
    STACK_FOREACH(lower, stack_lower, &store->stack, link) {
        if (!lower->speed_used_above) {
            lower->speed_used_above = true;
            depend_on_lowers(store, lower);
        }
    }
}

/* Whether a restart could not work the link's counters out from the kernel's alone. */
static bool has_derived_counts(const struct store *store, const struct link *link)
{
    return store->has_32_bits || (link->info.kind->flags & KIND_HAS_DRIVER) ||
           (link->stats.counters.of[IN_MULTICAST] && !(link->info.kind->flags & KIND_STACKED));
}

/* The kernel's counts alone must not replace those of a driver. */
static void take_ethernet(struct link *link, enum sample_kind kind, const struct sample *sample,
                          instant taken)
{
    if (!sample->has_ethernet || link->sampled[SAMPLE_ETHERNET] > taken ||
        (kind != SAMPLE_ETHERNET && (link->info.kind->flags & KIND_HAS_DRIVER)))
        return;
    link->sampled[SAMPLE_ETHERNET] = taken;
    if (link_set_ethernet(link, &sample->ethernet))
        link->stats.discontinuity = clock_stamp();
}

static void take_counts(struct store *store, struct link *link, enum sample_kind kind,
                        const struct sample *sample, struct reading reading)
{
    const struct statistics old = link->stats;

    if (link->sampled[SAMPLE_COUNTERS] <= reading.from) {
        link->sampled[SAMPLE_COUNTERS] = reading.from;
        statistics_take_sample(&link->stats, reading);
    }
    take_ethernet(link, kind, sample, reading.from);
    if (kind == SAMPLE_NIC_STATS)
        statistics_take_nic_stats(&link->stats, &sample->nic);
    if (kind == SAMPLE_NIC_STATS || link->stats.discontinuity.when != old.discontinuity.when ||
        (has_derived_counts(store, link) &&
         memcmp(&old.counters, &link->stats.counters, sizeof old.counters) != 0))
        store_touch(store, link);
}

/* Who is in which bond is for events to say, and one may have overtaken the sample. */
static void take_bonding(struct store *store, struct link *link, const struct bonding *bonding)
{
    if (link->bonding && link->bonding->member.bond == bonding->member.bond &&
        link->bonding->bond.present == bonding->bond.present)
        bonds_take(&store->bonds, link, bonding);
}

/* A link that sleeps cannot be asked. Its speed can change only with its carrier. */
static void miss_media(struct link *link)
{
    if (!link->info.carrier)
        link->media = (struct media){ 0 };
    link->media.has_settings = true;
}

static void take_sample(struct store *store, struct link *link, enum sample_kind kind,
                        const struct sample *sample, struct reading reading)
{
    if (kind == SAMPLE_MEDIA)
        link->media = sample->media;
    else if (kind == SAMPLE_DETAILS)
        store_update_details(store, link, &sample->details);
    else if (kind == SAMPLE_PROMISCUITY)
        store_update_promiscuity(store, link, sample->promiscuous);
    else if (kind == SAMPLE_BONDING)
        take_bonding(store, link, &sample->bonding);
    else
        take_counts(store, link, kind, sample, reading);
}

void store_take_samples(struct store *store, enum sample_kind kind, const struct sample *samples,
                        size_t count, instant taken)
{
    instant now = clock_now();

    for (const struct sample *sample = samples; sample < samples + count; sample++) {
        struct link *link = rows_find(&store->rows, sample->index);

        /* A speed that was read before the link's last change is worth keeping, but not fresh. */
        if (!link || link->sampled[kind] > taken)
            continue;
        if (kind != SAMPLE_MEDIA || link->media_changed < taken)
            link->sampled[kind] = taken;
        if (kind == SAMPLE_MEDIA)
            depend_on_lowers(store, link);
        if (sample->valid)
            take_sample(store, link, kind, sample,
                        (struct reading){ &sample->counters, taken, now, store->has_32_bits });
        else if (kind == SAMPLE_MEDIA)
            miss_media(link);
    }
}
