#include "store/bridges.h"

#include "store/one_bridge.h"
#include "store/store.h"
#include "util/alloc.h"

/* A port list has a bit for each number up to its highest, so only these indexes are numbers. */
#define MAX_SMALL_INDEX 1023

#define LONGEST_WALK (60 * SECOND)

/*
 * The kernel's dump of a forwarding database is quadratic, and takes its networking lock. One that
 * cost this much is not made again for many times as long. Time beyond a limit for each message was
 * spent waiting for that lock, and is no cost.
 */
#define SLOW (SECOND / 2)
#define REST_FACTOR 20
#define MAX_COST_OF_MESSAGE (MILLISECOND / 50)

static bool is_bridge(const struct link *link)
{
    return link && kind_is(link->info.kind, "bridge");
}

/* Pollers take a port that they cannot look up for an ifIndex, so no link's index is free. */
static bool is_free(const struct store *store, int number)
{
    return !store_link_at(store, number) && !pairs_partner(&store->bridges.ports, number, 0);
}

/* The kernel counts indexes upwards, so a new link seldom gets one that is below a port's. */
static int choose_number(struct store *store, int index)
{
    int *taken_to = &store->bridges.numbers_taken_to;

    if (index <= MAX_SMALL_INDEX)
        return index;
    while (*taken_to < index && !is_free(store, *taken_to + 1))
        ++*taken_to;
    return *taken_to < index ? *taken_to + 1 : index;
}

static void number_port(struct store *store, struct link *link, int number)
{
    if (number > MAX_PORT_NUMBER)
        return;
    link->port_number = (uint16_t)number;
    pairs_set(&store->bridges.ports, number, link->info.index, true);
    store->bridges.port_count++;
    store->bridges.changed = clock_now();
    store_touch(store, link);
}

void bridges_release_index(struct store *store, int index)
{
    if (index > 0 && store->bridges.numbers_taken_to >= index)
        store->bridges.numbers_taken_to = index - 1;
}

static void unnumber_port(struct store *store, struct link *link)
{
    struct bridges *bridges = &store->bridges;

    if (!link->port_number)
        return;
    pairs_set(&bridges->ports, link->port_number, link->info.index, false);
    bridges->port_count--;
    if (is_free(store, link->port_number))
        bridges_release_index(store, link->port_number);
    bridges->changed = clock_now();
    link->port_number = 0;
    link->bridge_port = NULL;
    store_touch(store, link);
}

static bool is_port(const struct store *store, const struct link *link)
{
    return is_bridge(rows_find(&store->rows, link->info.master));
}

static void update_port(struct store *store, struct link *link)
{
    if (!is_port(store, link))
        unnumber_port(store, link);
    else if (!link->port_number)
        number_port(store, link, choose_number(store, link->info.index));
    else
        store->bridges.changed = clock_now();
}

void bridges_update(struct store *store, struct link *link)
{
    update_port(store, link);
    if (!is_bridge(link) || !pairs_set(&store->bridges.links, 0, link->info.index, true))
        return;
    store->bridges.changed = clock_now();
    STACK_FOREACH(port, stack_lower, &store->stack, link)
        update_port(store, port);
}

void bridges_remove(struct store *store, struct link *link)
{
    unnumber_port(store, link);
    if (!pairs_set(&store->bridges.links, 0, link->info.index, false))
        return;
    STACK_FOREACH(port, stack_lower, &store->stack, link)
        unnumber_port(store, port);
}

void bridges_reserve_index(struct store *store, int index)
{
    int holder = pairs_partner(&store->bridges.ports, index, 0);

    if (!holder || holder == index)
        return;
    unnumber_port(store, rows_find(&store->rows, holder));
    update_port(store, rows_find(&store->rows, holder));
}

void bridges_restore_numbers(struct store *store, const struct pairs *numbers)
{
    ROWS_FOREACH(link, &store->rows)
        unnumber_port(store, link);
    ROWS_FOREACH(link, &store->rows) {
        int number = pairs_partner(numbers, link->info.index, 0);

        if (number && is_port(store, link) &&
            (number == link->info.index || is_free(store, number)))
            number_port(store, link, number);
    }
    ROWS_FOREACH(link, &store->rows)
        update_port(store, link);
}

struct link *bridges_port_from(const struct store *store, int64_t number)
{
    const struct pair *pair = pairs_from(&store->bridges.ports, number, 0);

    return pair ? rows_find(&store->rows, pair->second) : NULL;
}

/* The first bridge whose spanning tree is one of these, as a bit for each; or NULL. */
static const struct link *first_bridge_with(const struct store *store, unsigned stps)
{
    for (int index = 0; (index = pairs_partner(&store->bridges.links, 0, index));) {
        const struct link *bridge = rows_find(&store->rows, index);

        if (stps >> bridge->info.stp & 1)
            return bridge;
    }
    return NULL;
}

const struct link *bridges_principal(const struct store *store)
{
    const struct link *bridge = first_bridge_with(store, 1U << STP_IN_KERNEL);

    return bridge ? bridge : first_bridge_with(store, ~0U);
}

bool bridges_run_stp(const struct store *store)
{
    return first_bridge_with(store, ~(1U << STP_OFF));
}

/* For how long a reading is new enough for everybody. */
static instant rest_after(const struct bridge_reading *reading)
{
    instant took = reading->ended - reading->began;
    instant limit = (instant)reading->messages * MAX_COST_OF_MESSAGE;
    instant cost = took < limit ? took : limit;

    return cost > SLOW ? REST_FACTOR * cost : 0;
}

static bool meets(const struct bridges *bridges, const struct bridge_reading *reading,
                  struct bridge_need need)
{
    instant age = need.asked - reading->began;
    instant rest = rest_after(reading);

    return age <= rest || (age <= need.max_age && reading->began >= bridges->changed) ||
           (need.continues && need.asked - bridges->used[need.scope] < BRIDGES_UNUSED_AFTER &&
            (age <= LONGEST_WALK || rest));
}

const struct bridge_reading *bridges_reading(struct store *store, struct bridge_need need)
{
    const struct bridge_reading *reading = store->bridges.readings[need.scope];

    if (!reading || !meets(&store->bridges, reading, need))
        return NULL;
    store->bridges.used[need.scope] = clock_now();
    return reading;
}

struct port_number *bridges_copy_numbers(const struct store *store)
{
    struct port_number *list = xcalloc(store->bridges.port_count + 1, sizeof *list);
    struct port_number *next = list;

    for (const struct pair *pair = pairs_from(&store->bridges.ports, 0, 0); pair;
         pair = pairs_from(&store->bridges.ports, (int64_t)pair->first + 1, 0))
        *next++ = (struct port_number){ pair->second, (uint16_t)pair->first };
    return list;
}

static void attach_ports(struct store *store, const struct bridge_reading *reading, bool attach)
{
    for (size_t i = 0; reading && i < reading->port_count; i++) {
        struct link *link = rows_find(&store->rows, reading->ports[i].index);

        if (link)
            link->bridge_port =
                attach && link->port_number && reading->ports[i].number ? &reading->ports[i] : NULL;
    }
}

void bridges_take_reading(struct store *store, enum bridge_scope scope,
                          struct bridge_reading *reading)
{
    const struct link *principal = reading ? bridges_principal(store) : NULL;

    if (scope == BRIDGE_PORTS) {
        if (principal)
            one_bridge_join_trees(reading, principal->info.index);
        attach_ports(store, store->bridges.readings[scope], false);
        attach_ports(store, reading, true);
    }
    bridge_reading_free(store->bridges.readings[scope]);
    store->bridges.readings[scope] = reading;
    store->bridges.used[scope] = clock_now();
}

bool bridges_drop_unused(struct store *store)
{
    bool is_left = false;

    for (enum bridge_scope scope = 0; scope < BRIDGE_SCOPES; scope++) {
        const struct bridge_reading *reading = store->bridges.readings[scope];

        /* A slow one stays, for a request that cannot wait for the next. */
        if (!reading || reading->ended - reading->began > SLOW)
            continue;
        if (clock_now() - store->bridges.used[scope] < BRIDGES_UNUSED_AFTER)
            is_left = true;
        else
            bridges_take_reading(store, scope, NULL);
    }
    return is_left;
}

void bridges_clear(struct store *store)
{
    for (enum bridge_scope scope = 0; scope < BRIDGE_SCOPES; scope++)
        bridges_take_reading(store, scope, NULL);
    pairs_clear(&store->bridges.links);
    pairs_clear(&store->bridges.ports);
}
