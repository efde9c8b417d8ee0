/* Edits against a module that no reader has heard of. */
#include "unit.h"

#include "yang/document.h"
#include "yang/running.h"
#include "yang/tree.h"

static const char module[] =
    "module deep { yang-version 1.1; namespace 'urn:deep'; prefix d;"
    "  import ietf-interfaces { prefix if; }"
    "  augment /if:interfaces/if:interface {"
    "    container queues {"
    "      list queue { key 'id way';"
    "        leaf id { type uint8 { range 1..8; } } leaf way { type string; }"
    "        leaf weight { type int16; default 1; }"
    "        leaf-list tag { type string; }"
    "        container shaper { presence on;"
    "          leaf strict { type empty; }"
    "          leaf burst { when ../strict; type uint32; } } } } } }";

#define XML(body)                                                                                  \
    "<interfaces xmlns='urn:ietf:params:xml:ns:yang:ietf-interfaces'"                              \
    " xmlns:nc='urn:ietf:params:xml:ns:netconf:base:1.0'><interface>\n"                            \
    "<queues xmlns='urn:deep'>\n" body "</queues><type>other</type><name>a</name></interface>"     \
    "</interfaces>"
#define QUEUE(attributes, body)                                                                    \
    XML("<queue " attributes ">" body "<way>in</way><id>01</id></queue>")
#define PATH "deep:queues/queue[id='1'][way='in']"

static struct schema *schema;
static struct running *running;
static struct error error;

static void begin(void)
{
    schema = allocated(schema_open(&error));
    assert_int_equal(lys_parse_mem(schema->context, module, LYS_IN_YANG, NULL), LY_SUCCESS);
    assert_true(schema_load(schema, NULL, 0, &error));
    running = running_new(schema);
}

static void end(void)
{
    running_free(running);
    schema_close(schema);
}

static bool apply(enum edit_op op, const char *document)
{
    static const struct store no_links;
    struct running *result = NULL;
    struct edit edit;

    edit_init(&edit, schema, op);
    if (document_read(document, strlen(document), 0, &edit, &error))
        result = running_edited(running, &edit, 1, &no_links, &error);
    if (result && !running_validate(result, &edit, 1, &error)) {
        running_free(result);
        result = NULL;
    }
    edit_clear(&edit);
    if (result) {
        running_free(running);
        running = result;
    }
    return result;
}

static void assert_queues(const char *expected)
{
    struct buf text = { 0 };
    struct buf dense = { 0 };
    const char *at;

    running_print(running, &text);
    for (at = strstr(text.data, "\"way\""); at && *at; at++)
        buf_add(&dense, at, !strchr(" \n\"", *at));
    assert_string_equal(buf_text(&dense), expected);
    buf_free(&text);
    buf_free(&dense);
}

static void assert_refused(enum edit_op op, const char *document, enum error_tag tag,
                           const char *path, unsigned line)
{
    assert_false(apply(op, document));
    assert_string_equal(error_tag_name(error.tag), error_tag_name(tag));
    assert_string_equal(error.leaf, path);
    assert_int_equal(error.line, line);
}

TEST(each_operation_works_at_any_depth)
{
    begin();
    assert_true(apply(EDIT_MERGE, QUEUE("nc:operation='create'", "<tag>x</tag><tag>y</tag>")));
    assert_true(apply(EDIT_MERGE, QUEUE("", "<weight nc:operation='create'>-2</weight>"
                                            "<shaper><strict/><burst>5</burst></shaper>")));
    assert_queues("way:in,weight:-2,tag:[x,y],shaper:{strict:[null],burst:5}}]}}]}}");
    assert_true(apply(EDIT_NONE, QUEUE("", "<weight/><tag nc:operation='delete'>x</tag>"
                                           "<shaper><strict nc:operation='remove'/></shaper>")));
    assert_queues("way:in,weight:-2,tag:[y],shaper:{}}]}}]}}");
    assert_true(apply(EDIT_MERGE, QUEUE("nc:operation='replace'", "<tag>z</tag>")));
    assert_queues("way:in,tag:[z]}]}}]}}");
    assert_true(apply(EDIT_MERGE, QUEUE("nc:operation='delete'", "<weight>unread</weight>")));
    assert_queues("");
    end();
}

TEST(json_follows_the_same_schema)
{
    begin();
    assert_true(apply(EDIT_MERGE, "{\"ietf-interfaces:interfaces\": {\"interface\": [{"
                                  "\"deep:queues\": {\"queue\": [{\"shaper\": {\"strict\": [null]},"
                                  "\"tag\": [\"x\"], \"weight\": -2, \"way\": \"in\", \"id\": 1}]},"
                                  "\"type\": \"other\", \"name\": \"a\"}]}}"));
    assert_queues("way:in,weight:-2,tag:[x],shaper:{strict:[null]}}]}}]}}");
    end();
}

TEST(a_fault_has_its_path_and_line)
{
    begin();
    assert_true(apply(EDIT_MERGE, QUEUE("", "")));
    assert_refused(EDIT_MERGE, QUEUE("nc:operation='create'", ""), ERROR_DATA_EXISTS, PATH, 3);
    assert_refused(EDIT_MERGE, QUEUE("", "\n<weight nc:operation='delete'/>"), ERROR_DATA_MISSING,
                   PATH "/weight", 4);
    assert_refused(EDIT_NONE, QUEUE("", "<shaper/>"), ERROR_DATA_MISSING, PATH "/shaper", 3);
    assert_refused(EDIT_MERGE, QUEUE("", "<weight>heavy</weight>"), ERROR_INVALID_VALUE,
                   PATH "/weight", 3);
    assert_refused(EDIT_MERGE, QUEUE("", "<shaper>\n\n<burst>1</burst></shaper>"),
                   ERROR_UNKNOWN_ELEMENT, PATH "/shaper/burst", 5);
    assert_refused(EDIT_MERGE, QUEUE("", "<shaper/>\n<shaper/>"), ERROR_BAD_ELEMENT, PATH "/shaper",
                   4);
    assert_refused(EDIT_MERGE, XML("<queue><id>1</id></queue>"), ERROR_MISSING_ELEMENT,
                   "deep:queues/queue/way", 3);
    assert_refused(EDIT_MERGE, XML("<queue><id>9</id><way/></queue>"), ERROR_INVALID_VALUE,
                   "deep:queues/queue", 3);
    assert_non_null(strstr(error.message, "from 1 to 8"));
    end();
}

TEST(wrappers_are_refused_long_before_the_end)
{
    static const char *const wrappers[] = { "<config>", "{\"data\":" };

    begin();
    for (size_t i = 0; i < COUNT_OF(wrappers); i++) {
        struct buf document = { 0 };

        for (int count = 0; count < 1000; count++)
            buf_printf(&document, "%s\n", wrappers[i]);
        assert_refused(EDIT_MERGE, document.data, ERROR_TOO_BIG, "", 9);
        buf_free(&document);
    }
    end();
}

RUN_TESTS(CASE(each_operation_works_at_any_depth), CASE(json_follows_the_same_schema),
          CASE(a_fault_has_its_path_and_line), CASE(wrappers_are_refused_long_before_the_end))
