#include "unit.h"

#include "mib/mapping.h"
#include "yang/operational.h"

TEST(each_mapped_leaf_is_in_the_model)
{
    struct error error;
    struct schema *schema = allocated(schema_open(&error));

    MAPPING_FOREACH(row) {
        char path[128];

        if (!row->leaf)
            continue;
        snprintf(path, sizeof path, "%s%s", row->augments ? "ifyang-interfaces:" : "", row->leaf);
        assert_non_null(lys_find_path(NULL, schema_child(schema, "name")->parent, path, 0));
    }
    schema_close(schema);
}

/* This holds the C table of kinds and the identities of the YANG module together. */
TEST(a_link_of_each_kind_makes_a_valid_entry)
{
    struct error error;
    struct schema *schema = allocated(schema_open(&error));
    struct lyd_node *tree;
    struct ly_set *found;
    struct store store;

    store_init(&store);
    for (size_t i = 0; i < kind_count; i++) {
        struct link_report report = some_link((int)i + 1);

        report.info.kind = &kinds[i];
        report.info.parent = (int)i;
        report.info.permanent_address.length = 6;
        report.info.ethernet_framed =
            schema_kind_has(schema, kinds[i].name, PROPERTY_ETHERNET_LIKE);
        store_update(&store, &report, true);
        rows_find(&store.rows, (int)i + 1)->media =
            (struct media){ .full_duplex = CHOICE_YES, .has_settings = true };
    }
    tree = operational_build(schema, &store, (struct operational_options){ .with_origin = true });
    assert_int_equal(lyd_validate_module(&tree, schema->standard, 0, NULL), LY_SUCCESS);
    assert_int_equal(lyd_find_xpath(tree, "//ifyang-interfaces:kind", &found), LY_SUCCESS);
    assert_int_equal(found->count, kind_count);
    assert_true(schema_kind_has(schema, "ppp", PROPERTY_POINT_TO_POINT));
    assert_false(schema_kind_has(schema, "ppp", PROPERTY_MULTICAST));

    ly_set_free(found, NULL);
    lyd_free_all(tree);
    store_clear(&store);
    schema_close(schema);
}

static void assert_no_default_below(const struct lysc_node *parent)
{
    SCHEMA_FOREACH(child, parent) {
        assert_false(child->flags & LYS_SET_DFLT);
        if (child->nodetype & (LYS_CONTAINER | LYS_LIST))
            assert_no_default_below(child);
    }
}

/* NETCONF's with-defaults relies on this. */
TEST(no_node_has_a_default)
{
    struct error error;
    struct schema *schema = allocated(schema_open(&error));

    assert_no_default_below(schema->root);
    assert_no_default_below(schema_find(NULL, schema->standard, "interfaces-state"));
    schema_close(schema);
}

TEST(only_a_path_that_stays_within_one_entry_takes_the_short_cut)
{
    static const char *const others[] = {
        "/interfaces/interface",
        "/interfaces-states/interface[name='a']",
        "/interfaces/interface[name='a']/..",
        "/interfaces/interface[name='a'] | //name",
        "/interfaces/interface[name='a' or name='b']",
        "/interfaces/interface[name='a']/parent::*",
        "/interfaces/interface[name='a",
    };
    char name[NAME_SIZE];

    assert_true(tree_xpath_names_one("/interfaces-state/interface[name='a']", name));
    assert_true(
        tree_xpath_names_one("//ietf-interfaces:interface[ietf-interfaces:name='a']", name));
    assert_true(tree_xpath_names_one(
        "/ietf-interfaces:interfaces/interface[name = \"a'b\"]/statistics/*", name));
    assert_string_equal(name, "a'b");
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(tree_xpath_names_one(others[i], name));
}

RUN_TESTS(CASE(each_mapped_leaf_is_in_the_model), CASE(a_link_of_each_kind_makes_a_valid_entry),
          CASE(no_node_has_a_default),
          CASE(only_a_path_that_stays_within_one_entry_takes_the_short_cut))
