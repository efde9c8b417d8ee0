#include "unit.h"

#include "store/sample.h"

#include "mib/if_mib.h"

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

static bool has_row(const struct store *store, bool inverted, int first, int second)
{
    int row[2];

    return stack_row_from(&store->stack, inverted, first, second, row) && row[0] == first &&
           row[1] == second;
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

        assert_int_equal(has_row(store, false, index, other), below);
        assert_int_equal(has_row(store, true, other, index), below);
        uppers |= is_layer(model, other, index);
        lowers |= below;
        lower_up |= below && model->links[other].admin_up && model->links[other].carrier;
    }
    assert_int_equal(has_row(store, false, 0, index), model->present[index] && !uppers);
    assert_int_equal(has_row(store, false, index, 0), model->present[index] && !lowers);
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

/* A kernel that answers every question but those of the kind `silent`. */
struct source {
    struct store store;
    size_t fetched[SAMPLE_KINDS];
    size_t calls, dumps;
    enum sample_kind silent;
    struct sample answer;
};

static void answer(void *context, enum sample_kind kind, struct link *const *links, size_t count)
{
    struct source *source = context;

    source->calls++;
    for (size_t i = 0; kind != source->silent && i < count; i++) {
        source->fetched[kind]++;
        source->answer.index = links[i]->info.index;
        store_take_samples(&source->store, kind, &source->answer, 1, clock_now());
    }
}

static void open_source(struct source *source, const char *kind, int count)
{
    *source = (struct source){ .answer.valid = true };
    store_init(&source->store);
    source->store.source = (struct store_source){ .sample = answer, .context = source };
    for (int index = 1; index <= count; index++) {
        struct link_report report = some_link(index);

        report.info.kind = kind_named(kind);
        store_update(&source->store, &report, true);
    }
}

TEST(a_read_fetches_one_link_and_a_walk_more_and_more)
{
    struct source source;
    struct store *store = &source.store;

    open_source(&source, "veth", 1000);
    for (int round = 0; round < 2; round++)
        store_refresh(store, rows_find(&store->rows, 500), SAMPLE_NIC_STATS, 3600 * SECOND);
    assert_int_equal(source.fetched[SAMPLE_COUNTERS], 1);
    ROWS_FOREACH(link, &store->rows)
        store_refresh(store, link, SAMPLE_COUNTERS, 3600 * SECOND);
    assert_int_equal(source.fetched[SAMPLE_COUNTERS], 1000);
    assert_between(source.calls, 5, 30);
    store_clear(store);
}

static void dump(void *context)
{
    struct source *source = context;

    source->dumps++;
    ROWS_FOREACH(link, &source->store.rows) {
        source->answer.index = link->info.index;
        store_take_samples(&source->store, SAMPLE_COUNTERS, &source->answer, 1, clock_now());
    }
}

TEST(a_walk_takes_one_dump_unless_that_would_be_outdated_at_once)
{
    static const instant ages[] = { 3600 * SECOND, MILLISECOND };

    for (size_t i = 0; i < COUNT_OF(ages); i++) {
        struct source source;

        open_source(&source, "veth", 1000);
        source.store.source.dump_counters = dump;
        store_refresh(&source.store, rows_find(&source.store.rows, 500), SAMPLE_COUNTERS, ages[i]);
        assert_int_equal(source.dumps, 0);
        ROWS_FOREACH(link, &source.store.rows)
            store_refresh(&source.store, link, SAMPLE_COUNTERS, ages[i]);
        assert_int_equal(source.dumps, i == 0);
        assert_int_equal(source.fetched[SAMPLE_COUNTERS] < 10, i == 0);
        store_clear(&source.store);
    }
}

TEST(only_a_driver_that_lags_is_asked_before_its_octets)
{
    for (int lags = 0; lags < 2; lags++) {
        struct source source;

        open_source(&source, "ethernet", 1);
        source.answer.nic.lags = lags;
        for (int round = 0; round < 3; round++)
            store_refresh(&source.store, rows_find(&source.store.rows, 1), SAMPLE_COUNTERS, 0);
        assert_int_equal(source.fetched[SAMPLE_NIC_STATS], lags ? 3 : 1);
        assert_int_equal(source.fetched[SAMPLE_COUNTERS], lags ? 0 : 2);
        store_clear(&source.store);
    }
}

TEST(unicast_goes_on_while_the_driver_cannot_be_asked)
{
    const struct mapping *unicast = &if_x_table[7 - 1];
    struct source source;
    struct link *link;

    open_source(&source, "ethernet", 1);
    link = rows_find(&source.store.rows, 1);
    source.answer.counters.of[IN_PACKETS] = 60;
    source.answer.nic = (struct nic_stats){ .count[IN] = { 0, 10, 20, 30 },
                                            .known[IN] = { false, true, true, true } };
    store_refresh(&source.store, link, unicast->needs, 0);
    assert_int_equal(unicast->get(link).number, 10);
    source.silent = SAMPLE_NIC_STATS;
    source.answer.counters.of[IN_PACKETS] = 65;
    store_refresh(&source.store, link, unicast->needs, 0);
    assert_int_equal(unicast->get(link).number, 15);
    source.silent = SAMPLE_NONE;
    source.answer.nic.count[IN][UNICAST] = 13;
    store_refresh(&source.store, link, unicast->needs, 0);
    assert_int_equal(unicast->get(link).number, 15);
    store_clear(&source.store);
}

TEST(kinds_have_the_types_of_the_manual)
{
    static const struct {
        const char *driver;
        int hardware, type;
    } cases[] = {
        { "", 772, 24 },           { "", 1, 6 },
        { "", 32, 199 },           { "ipoib", 32, 199 },
        { "bond", 32, 161 },       { "team", 1, 161 },
        { "ppp", 512, 23 },        { "tun", 65534, 131 },
        { "tun", 1, 6 },           { "geneve", 1, 131 },
        { "openvswitch", 1, 209 }, { "wwan", 519, 243 },
        { "bareudp", 65534, 131 }, { "", 256, 1 },
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(kind_classify(cases[i].driver, cases[i].hardware, "x")->type->number,
                         cases[i].type);
}

/* A switch's front port sits on its CPU port, and a Hyper-V NIC on its virtual function. */
TEST(a_link_with_a_connector_traps_even_above_another)
{
    struct link link = { .lowers = 1 };

    assert_false(link_traps_enabled(&link));
    link.info.connector = true;
    assert_true(link_traps_enabled(&link));
    link.config = &(struct config_entry){ .traps = CHOICE_NO };
    assert_false(link_traps_enabled(&link));
}

RUN_TESTS(CASE(a_link_with_a_connector_traps_even_above_another),
          CASE(random_reports_give_the_layers_and_status_of_the_model),
          CASE(a_read_fetches_one_link_and_a_walk_more_and_more),
          CASE(a_walk_takes_one_dump_unless_that_would_be_outdated_at_once),
          CASE(only_a_driver_that_lags_is_asked_before_its_octets),
          CASE(unicast_goes_on_while_the_driver_cannot_be_asked),
          CASE(kinds_have_the_types_of_the_manual))
