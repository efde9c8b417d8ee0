/* A time that was reported stays as it was. */
#include "unit.h"

#include <time.h>

#include "agentx/epoch.h"
#include "yang/operational.h"

static time_t seconds_awake = 1000;
static time_t seconds_suspended;

/* In place of the C library's. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int clock_gettime(clockid_t clock, struct timespec *now)
{
    *now = (struct timespec){ .tv_sec = seconds_awake };
    if (clock == CLOCK_REALTIME)
        now->tv_sec += 1800000000 + seconds_suspended;
    return 0;
}

static char *print_state(const struct schema *schema, const struct store *store)
{
    struct lyd_node *tree = operational_build(schema, store, (struct operational_options){ 0 });
    char *text = NULL;

    lyd_print_mem(&text, tree, LYD_JSON, 0);
    lyd_free_all(tree);
    return text;
}

TEST(a_suspend_moves_no_date)
{
    struct link_report report = some_link(1);
    struct error error;
    struct schema *schema = allocated(schema_open(&error));
    struct store store;
    char *texts[3];

    setenv("TZ", "UTC0", 1);
    store_init(&store);
    store_update(&store, &report, false);
    texts[0] = print_state(schema, &store);
    seconds_suspended = 3600;
    seconds_awake++;
    texts[1] = print_state(schema, &store);
    report.info.carrier = false;
    store_update(&store, &report, false);
    texts[2] = print_state(schema, &store);

    assert_non_null(strstr(texts[0], "\"last-change\": \"2027-01-15T08:16:40"));
    assert_string_equal(texts[1], texts[0]);
    assert_non_null(strstr(texts[2], "\"last-change\": \"2027-01-15T09:16:41"));
    assert_non_null(strstr(texts[2], "\"discontinuity-time\": \"2027-01-15T08:16:40"));
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
    store_clear(&store);
    schema_close(schema);
}

/* A session at `now` with a master that started at `started`, and answers after `delay`. */
static instant meet(struct epoch *epoch, instant started, instant now, instant delay)
{
    epoch_begin_session(epoch);
    epoch_learn(epoch, (uint32_t)((now - started) / CENTISECOND), now, now + delay);
    return epoch->value;
}

TEST(a_masters_epoch_changes_only_with_the_master)
{
    struct epoch epoch = { 0 };
    instant first = meet(&epoch, 100 * SECOND, 200 * SECOND, 3 * MILLISECOND);

    assert_between(first, 100 * SECOND, 100 * SECOND + CENTISECOND);
    assert_int_equal(meet(&epoch, 100 * SECOND, 300 * SECOND + 7 * MILLISECOND, 0), first);
    assert_int_equal(meet(&epoch, 100 * SECOND, 400 * SECOND, 20 * SECOND), first);
    assert_int_equal(meet(&epoch, 100 * SECOND, SECOND * 500 * 86400, 0), first);
    assert_int_equal(meet(&epoch, 101 * SECOND, 600 * SECOND, 0), 101 * SECOND);
    assert_int_equal(meet(&epoch, 50 * SECOND, 700 * SECOND, 0), 50 * SECOND);
}

RUN_TESTS(CASE(a_suspend_moves_no_date), CASE(a_masters_epoch_changes_only_with_the_master))
