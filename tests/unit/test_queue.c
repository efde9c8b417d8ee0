#include "unit.h"

#include "alarms/queue.h"

#define LINKS 6

TEST(each_links_order_is_kept_and_so_is_its_latest_event)
{
    instant latest[LINKS] = { 0 };
    instant seen[LINKS] = { 0 };
    struct link_event event;
    struct queue queue;
    uint64_t popped = 0;
    uint64_t seed = 4;

    queue_init(&queue, 4);
    for (instant now = 1; now <= 5000; now++) {
        event = (struct link_event){ .index = (int)random_below(&seed, LINKS), .when = now };
        latest[event.index] = now;
        queue_push(&queue, &event);
        assert_true(queue.count <= LINKS);
        for (int n = now == 5000 ? LINKS : !random_below(&seed, 3); n && queue_pop(&queue, &event);
             n--) {
            assert_true(event.when > seen[event.index]);
            seen[event.index] = event.when;
            popped++;
        }
    }
    assert_memory_equal(seen, latest, sizeof seen);
    assert_int_equal(popped + queue.dropped, 5000);
}

TEST(links_that_come_and_go_cannot_grow_it)
{
    struct link_event event;
    struct queue queue;

    queue_init(&queue, 10);
    queue_push(&queue, &(struct link_event){ .index = 1 });
    for (int index = 2; index < 1000; index++) {
        queue_push(&queue, &(struct link_event){ .index = index });
        queue_link_gone(&queue, index);
    }
    assert_int_equal(queue.count, 10);
    assert_true(queue_pop(&queue, &event));
    assert_int_equal(event.index, 1);
    queue_clear(&queue);
}

TEST(a_link_goes_before_the_backlog_of_others)
{
    for (int noisy = 1; noisy <= 1000; noisy *= 1000) {
        struct link_event event;
        struct queue queue;

        queue_init(&queue, SIZE_MAX);
        for (int i = 0; i < 4000; i++)
            queue_push(&queue, &(struct link_event){ .index = 1 + i % noisy });
        while (queue.count > 3000)
            queue_pop(&queue, &event);
        queue_push(&queue, &(struct link_event){ .index = 9999 });
        while (event.index != 9999)
            assert_true(queue_pop(&queue, &event));
        assert_between(queue.count, noisy == 1 ? 2999 : 2500, 3000); /* 500 take half a second */
        queue_clear(&queue);
    }
}

TEST(a_stream_of_new_links_starves_no_other)
{
    struct link_event event;
    struct queue queue;
    int served = 0;

    queue_init(&queue, SIZE_MAX);
    for (int i = 0; i < 5; i++)
        queue_push(&queue, &(struct link_event){ .index = 1 });
    for (int index = 2; index < 22; index++) {
        queue_push(&queue, &(struct link_event){ .index = index });
        served += queue_pop(&queue, &event) && event.index == 1;
    }
    assert_int_equal(served, 5);
    queue_clear(&queue);
}

RUN_TESTS(CASE(a_stream_of_new_links_starves_no_other),
          CASE(a_link_goes_before_the_backlog_of_others),
          CASE(each_links_order_is_kept_and_so_is_its_latest_event),
          CASE(links_that_come_and_go_cannot_grow_it))
