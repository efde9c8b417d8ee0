/* The numbers of bridge ports, and when a reading is new enough. */
#include "unit.h"

#define BRIDGE 4

static void put_link(struct store *store, int index, int master)
{
    struct link_report report = some_link(index);

    report.info.kind = kind_named(index == BRIDGE ? "bridge" : "veth");
    report.info.master = master;
    store_update(store, &report, true);
}

static void assert_numbers_are_valid(const struct store *store)
{
    size_t count = 0;

    ROWS_FOREACH(link, &store->rows) {
        bool is_port = link->info.master == BRIDGE && rows_find(&store->rows, BRIDGE);

        assert_int_equal(link->port_number != 0, is_port);
        if (!is_port)
            continue;
        count++;
        assert_ptr_equal(bridges_port_from(store, link->port_number), link);
        assert_true(link->info.index <= 1023
                        ? link->port_number == link->info.index
                        : link->port_number < 20 && !store_link_at(store, link->port_number));
    }
    assert_int_equal(count, store->bridges.port_count);
}

TEST(each_port_has_its_index_or_a_number_that_is_no_links_index)
{
    static const int indexes[] = { 1,    2,     3,     BRIDGE, 5,     6,        1023,
                                   1024, 65535, 65536, 65537,  70000, INT32_MAX };
    struct store store;
    uint64_t seed = 1;

    store_init(&store);
    for (int round = 0; round < 5000; round++) {
        int index = indexes[random_below(&seed, COUNT_OF(indexes))];

        if (random_below(&seed, 3))
            put_link(&store, index, index != BRIDGE && random_below(&seed, 3) ? BRIDGE : 0);
        else
            store_remove(&store, index);
        assert_numbers_are_valid(&store);
    }
    store_clear(&store);
}

TEST(a_port_keeps_its_number_while_others_come_and_go)
{
    struct store store;

    store_init(&store);
    put_link(&store, 1, 0);
    put_link(&store, BRIDGE, 0);
    put_link(&store, 70000, BRIDGE);
    put_link(&store, 70001, BRIDGE);
    store_remove(&store, 70000);
    put_link(&store, 70001, BRIDGE);
    assert_int_equal(rows_find(&store.rows, 70001)->port_number, 3);
    store_clear(&store);
}

TEST(numbers_stay_small_while_guests_come_and_go)
{
    int guests[30] = { 0 };
    struct store store;
    uint64_t seed = 1;

    store_init(&store);
    put_link(&store, BRIDGE, 0);
    for (int index = BRIDGE + 1; index < 70000; index++) {
        int *guest = &guests[random_below(&seed, COUNT_OF(guests))];

        store_remove(&store, *guest);
        put_link(&store, *guest = index, BRIDGE);
        assert_between(rows_find(&store.rows, index)->port_number, 1,
                       index <= 1023 ? 1023 : COUNT_OF(guests) + 1);
    }
    store_clear(&store);
}

TEST(a_port_keeps_its_index_while_no_lower_number_is_free)
{
    struct store store;

    store_init(&store);
    put_link(&store, BRIDGE, 0);
    for (int index = 3000; index > 0; index--)
        put_link(&store, index, index == BRIDGE || index % 2 ? 0 : BRIDGE);
    ROWS_FOREACH(link, &store.rows)
        assert_int_equal(link->port_number, link->info.master ? link->info.index : 0);
    store_remove(&store, 7);
    put_link(&store, 3001, BRIDGE);
    assert_int_equal(rows_find(&store.rows, 3001)->port_number, 7);
    store_clear(&store);
}

static bool is_used(size_t messages, instant took, instant age, bool continues)
{
    struct bridge_reading *reading = xcalloc(1, sizeof *reading);
    instant now = clock_now();
    struct store store;
    bool used;

    store_init(&store);
    store.bridges.changed = INT64_MIN;
    *reading = (struct bridge_reading){ .began = now - age,
                                        .ended = now - age + took,
                                        .messages = messages };
    bridges_take_reading(&store, BRIDGE_PORTS_AND_FDB, reading);
    used = bridges_reading(&store,
                           (struct bridge_need){ BRIDGE_PORTS_AND_FDB, now, SECOND, continues });
    store_clear(&store);
    return used;
}

TEST(a_walk_keeps_its_reading_and_a_slow_one_is_not_soon_made_again)
{
    assert_true(is_used(3, MILLISECOND, SECOND / 2, false));
    assert_false(is_used(3, MILLISECOND, 2 * SECOND, false));
    assert_true(is_used(3, MILLISECOND, 30 * SECOND, true));
    assert_false(is_used(3, MILLISECOND, 90 * SECOND, true));
    assert_true(is_used(100000, 2 * SECOND, 30 * SECOND, false));
    assert_false(is_used(100000, 2 * SECOND, 300 * SECOND, false));
}

TEST(a_wait_for_the_kernels_lock_is_not_taken_for_size)
{
    assert_false(is_used(3, 2 * SECOND, 3 * SECOND, false));
    assert_false(is_used(20000, 2 * SECOND, 3 * SECOND, false));
    assert_false(is_used(3, 2 * SECOND, 90 * SECOND, true));
    assert_false(is_used(50000, 10 * SECOND, 30 * SECOND, false));
}

RUN_TESTS(CASE(each_port_has_its_index_or_a_number_that_is_no_links_index),
          CASE(a_port_keeps_its_number_while_others_come_and_go),
          CASE(numbers_stay_small_while_guests_come_and_go),
          CASE(a_port_keeps_its_index_while_no_lower_number_is_free),
          CASE(a_wait_for_the_kernels_lock_is_not_taken_for_size),
          CASE(a_walk_keeps_its_reading_and_a_slow_one_is_not_soon_made_again))
