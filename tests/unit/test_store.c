#include "unit.h"

#include "store/mapping.h"

#define LINKS 9

/* The kernel of the model test: which links exist, and what each says. */
struct model {
    bool present[LINKS];
    struct link_info links[LINKS];
};

static bool is_layer(const struct model *model, int higher, int lower)
{
    return model->present[higher] && model->present[lower] &&
           (model->links[lower].master == higher || model->links[higher].parent == lower);
}

static bool has_row(const struct pairs *pairs, int first, int second)
{
    const struct pair *pair = pairs_from(pairs, first, second);

    return pair && pair->first == first && pair->second == second;
}

static void assert_link_matches(const struct store *store, const struct model *model, int index)
{
    const struct link *link = rows_find(&store->rows, index);
    const struct link_info *info = &model->links[index];
    bool uppers = false;
    bool lowers = false;
    bool lower_up = false;

    for (int other = 1; other < LINKS; other++) {
        bool below = is_layer(model, index, other);

        assert_int_equal(has_row(&store->stack.downward, index, other), below);
        assert_int_equal(has_row(&store->stack.upward, other, index), below);
        uppers |= is_layer(model, other, index);
        lowers |= below;
        lower_up |= below && model->links[other].admin_up && model->links[other].carrier;
    }
    assert_int_equal(has_row(&store->stack.downward, 0, index), model->present[index] && !uppers);
    assert_int_equal(has_row(&store->stack.downward, index, 0), model->present[index] && !lowers);
    assert_int_equal(link != NULL, model->present[index]);
    if (link)
        assert_int_equal(link->oper, !info->admin_up       ? OPER_DOWN
                                     : info->carrier       ? OPER_UP
                                     : lowers && !lower_up ? OPER_LOWER_LAYER_DOWN
                                                           : OPER_DOWN);
}

static void remove_from_both(struct store *store, struct model *model, int index)
{
    for (int child = 1; model->present[index] && child < LINKS; child++) {
        if (model->links[child].parent == index)
            model->links[child].parent = 0;
    }
    model->present[index] = false;
    store_remove(store, index);
}

/* Links name masters and parents that are absent, that are each other's, or that are both at once.
 */
TEST(random_reports_give_the_layers_and_status_of_the_model)
{
    struct model model = { 0 };
    struct store store;
    uint64_t seed = 2;

    store_init(&store);
    for (int round = 0; round < 20000; round++) {
        int index = 1 + (int)random_below(&seed, LINKS - 1);
        struct link_report report = some_link(index);

        report.info.master = random_below(&seed, 2) ? index + 1 + (int)random_below(&seed, 3) : 0;
        report.info.parent = (int)random_below(&seed, (unsigned)index);
        report.info.admin_up = random_below(&seed, 4);
        report.info.carrier = random_below(&seed, 2);
        if (random_below(&seed, 5) == 0) {
            remove_from_both(&store, &model, index);
        } else {
            model.present[index] = true;
            model.links[index] = report.info;
            store_update(&store, &report, false);
        }
        for (int each = 1; each < LINKS; each++)
            assert_link_matches(&store, &model, each);
    }
    store_clear(&store);
}

static struct link *take_counters(struct store *store, uint64_t packets, uint64_t multicast)
{
    struct sample sample = { .index = 1, .valid = true };

    sample.counters = (struct counters){ .in_packets = packets, .in_multicast = multicast };
    store_take_samples(store, SAMPLE_COUNTERS, &sample, 1, clock_now());
    return rows_find(&store->rows, 1);
}

TEST(unicast_never_steps_back_and_a_fall_is_a_discontinuity)
{
    struct link_report report = some_link(1);
    struct store store;

    store_init(&store);
    store_update(&store, &report, true);
    assert_int_equal(take_counters(&store, 10, 4)->in_unicast, 6);
    assert_int_equal(take_counters(&store, 10, 6)->in_unicast, 6);
    assert_int_equal(take_counters(&store, 11, 50)->in_unicast, 6);
    assert_int_equal(take_counters(&store, 60, 50)->in_unicast, 10);
    assert_true(rows_find(&store.rows, 1)->discontinuity == NEVER);

    /* An event can be older than the last sample, so its counters must not count as a fall. */
    store_update(&store, &report, false);
    assert_true(rows_find(&store.rows, 1)->discontinuity == NEVER);

    assert_int_equal(take_counters(&store, 3, 1)->in_unicast, 2);
    assert_true(rows_find(&store.rows, 1)->discontinuity >= store.started);
    store_clear(&store);
}

static void count_samples(void *context, enum sample_kind kind, struct link *const *links,
                          size_t count)
{
    *(size_t *)context += count;
    for (size_t i = 0; i < count; i++)
        links[i]->sampled[kind] = clock_now();
}

TEST(a_read_fetches_one_batch_and_only_when_it_is_stale)
{
    struct store store;
    size_t fetched = 0;

    store_init(&store);
    store.source = (struct store_source){ .sample = count_samples, .context = &fetched };
    for (int index = 1; index <= 1000; index++) {
        struct link_report report = some_link(index);

        store_update(&store, &report, true);
    }
    store_refresh(&store, rows_find(&store.rows, 1), SAMPLE_COUNTERS, 3600 * SECOND);
    store_refresh(&store, rows_find(&store.rows, 2), SAMPLE_COUNTERS, 3600 * SECOND);
    assert_int_equal(fetched, SAMPLE_BATCH);
    store_refresh(&store, rows_find(&store.rows, 2), SAMPLE_COUNTERS, 0);
    assert_int_equal(fetched, SAMPLE_BATCH + 1);
    store_clear(&store);
}

TEST(discards_are_dropped_plus_missed)
{
    struct link link = { .counters = { .in_dropped = 3, .in_missed = 4 } };

    assert_string_equal(mapping_column(IF_TABLE, 13)->object, "ifInDiscards");
    assert_int_equal(mapping_column(IF_TABLE, 13)->get(&link).number, 7);
}

TEST(kinds_have_the_types_of_the_manual)
{
    static const struct {
        const char *driver;
        int hardware, type;
    } cases[] = {
        { "", 772, 24 },     { "", 1, 6 },         { "", 32, 199 },          { "ipoib", 32, 199 },
        { "bond", 32, 161 }, { "team", 1, 161 },   { "ppp", 512, 23 },       { "tun", 65534, 131 },
        { "tun", 1, 6 },     { "geneve", 1, 131 }, { "openvswitch", 1, 53 }, { "", 256, 1 },
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(kind_classify(cases[i].driver, cases[i].hardware)->type->number,
                         cases[i].type);
}

RUN_TESTS(CASE(random_reports_give_the_layers_and_status_of_the_model),
          CASE(unicast_never_steps_back_and_a_fall_is_a_discontinuity),
          CASE(a_read_fetches_one_batch_and_only_when_it_is_stale),
          CASE(discards_are_dropped_plus_missed), CASE(kinds_have_the_types_of_the_manual))
