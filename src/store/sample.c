/* The store's values that no event announces: counters, speed, and two details. */
#include "store/store.h"

static bool is_stale(const struct link *link, enum sample_kind kind, instant oldest)
{
    if (kind == SAMPLE_DETAILS && link->info.admin_up && !link->uppers)
        return false;
    return link->sampled[kind] == NEVER || link->sampled[kind] <= oldest;
}

void store_refresh(struct store *store, struct link *link, enum sample_kind kind, instant max_age)
{
    struct link *batch[SAMPLE_BATCH];
    size_t reach = max_age ? SAMPLE_BATCH : 1;
    size_t count = 0;
    instant oldest;

    if (kind == SAMPLE_NONE || !store->source.sample)
        return;
    oldest = clock_now() - max_age;
    if (!is_stale(link, kind, oldest))
        return;
    for (; link && reach--; link = rows_next(link)) {
        if (is_stale(link, kind, oldest + max_age / 2))
            batch[count++] = link;
    }
    store->source.sample(store->source.context, kind, batch, count);
}

void store_refresh_all(struct store *store, struct link *link)
{
    for (enum sample_kind kind = SAMPLE_COUNTERS; kind < SAMPLE_KINDS; kind++)
        store_refresh(store, link, kind, store->max_age);
}

static bool any_fell(const struct counters *old, const struct counters *new)
{
    return new->in_octets < old->in_octets || new->in_packets < old->in_packets ||
           new->in_multicast < old->in_multicast || new->in_dropped < old->in_dropped ||
           new->in_missed < old->in_missed || new->in_errors < old->in_errors ||
           new->out_octets < old->out_octets || new->out_packets < old->out_packets ||
           new->out_dropped < old->out_dropped || new->out_errors < old->out_errors;
}

void store_take_counters(struct link *link, const struct counters *counters, instant now)
{
    if (any_fell(&link->counters, counters)) {
        link->discontinuity = now;
        link->in_unicast = 0;
    }
    /* Drivers count the two at different points, so multicast can run ahead of all packets. */
    if (counters->in_packets > counters->in_multicast &&
        counters->in_packets - counters->in_multicast > link->in_unicast)
        link->in_unicast = counters->in_packets - counters->in_multicast;
    link->counters = *counters;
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

static void take_details(struct store *store, struct link *link, const struct details *details)
{
    bool changed =
        link_set_alias(link, details->alias) || link->info.promiscuous != details->promiscuous;

    link->info.promiscuous = details->promiscuous;
    if (changed)
        store_emit(store, (struct store_event){ .type = EVENT_UPDATED, .link = link });
}

void store_take_samples(struct store *store, enum sample_kind kind, const struct sample *samples,
                        size_t count, instant taken)
{
    for (const struct sample *sample = samples; sample < samples + count; sample++) {
        struct link *link = rows_find(&store->rows, sample->index);

        if (!link || link->sampled[kind] > taken)
            continue;
        link->sampled[kind] = taken;
        if (kind == SAMPLE_MEDIA)
            depend_on_lowers(store, link);
        if (!sample->valid)
            continue;
        if (kind == SAMPLE_COUNTERS)
            store_take_counters(link, &sample->counters, clock_now());
        else if (kind == SAMPLE_MEDIA)
            link->media = sample->media;
        else
            take_details(store, link, &sample->details);
    }
}

/* Each new VLAN is an event on its parent, so going through all the uppers each time is quadratic.
 */
void store_media_changed(struct store *store, struct link *link)
{
    link->sampled[SAMPLE_MEDIA] = NEVER;
    if (!link->speed_used_above)
        return;
    link->speed_used_above = false;
    STACK_FOREACH(upper, stack_upper, &store->stack, link)
        store_media_changed(store, upper);
}
