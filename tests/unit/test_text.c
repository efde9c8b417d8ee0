#include "unit.h"

#include "util/error.h"
#include "util/text.h"

static void assert_transforms(void (*transform)(struct buf *, const char *), const char *input,
                              const char *expected)
{
    struct buf out = { 0 };

    transform(&out, input);
    assert_string_equal(buf_text(&out), expected);
    buf_free(&out);
}

TEST(legal_strings_are_those_of_rfc_7950)
{
    static const char *const legal[] = { "", "a\t\r\n", "\xc2\x80", "\xef\xbf\xbd",
                                         "\xf4\x8f\xbf\xbd" };
    static const char *const illegal[] = {
        "\x01",         "\x80",         "\xc0\xaf",         "\xe0\x80\xaf",     "\xed\xa0\x80",
        "\xef\xbf\xbe", "\xef\xb7\x90", "\xf0\x9f\xbf\xbf", "\xf4\x90\x80\x80", "\xe2\x82",
        "\xff",
    };

    for (size_t i = 0; i < COUNT_OF(legal); i++)
        assert_true(text_is_legal(legal[i], strlen(legal[i])));
    for (size_t i = 0; i < COUNT_OF(illegal); i++)
        assert_false(text_is_legal(illegal[i], strlen(illegal[i])));
    assert_false(text_is_legal("a\0b", 3));
}

TEST(a_prefix_never_splits_a_character)
{
    static const size_t expected[] = { 0, 1, 1, 3, 3, 3, 3, 7, 7 };

    for (size_t limit = 0; limit < COUNT_OF(expected); limit++)
        assert_int_equal(text_prefix("a\xc3\xa9\xf0\x9f\x94\x8c", limit), expected[limit]);
}

TEST(bad_bytes_are_replaced_or_escaped)
{
    assert_transforms(text_repair, "a\xff\x01\xc3\xa9", "a\xef\xbf\xbd\xef\xbf\xbd\xc3\xa9");
    assert_transforms(text_escape, "\x1b[0m\n\xff\xc2\x9b\xc3\xa9",
                      "\\x1b[0m\\x0a\\xff\\u009b\xc3\xa9");
}

TEST(any_kernel_name_survives_the_round_trip)
{
    uint64_t seed = 1;

    for (int round = 0; round < 20000; round++) {
        char raw[KERNEL_NAME_SIZE] = "x";
        char back[KERNEL_NAME_SIZE];
        char name[NAME_SIZE];

        for (unsigned i = 1, length = random_below(&seed, KERNEL_NAME_SIZE); i < length; i++) {
            raw[i] = (char)(1 + random_below(&seed, 255));
            if (strchr("/: \t\n\v\f\r\xa0", raw[i]))
                raw[i] = '\\';
        }
        name_from_kernel(raw, name);
        assert_true(text_is_legal(name, strlen(name)));
        assert_true(name_to_kernel(name, back));
        assert_string_equal(back, raw);
    }
}

TEST(names_that_no_link_can_have)
{
    static const char *const names[] = { "",      ".",     "a b",   "a/b",   "eth0:1",
                                         "a:x41", "a:x00", "a:xFF", "a:x3a", "0123456789abcdef" };
    char raw[KERNEL_NAME_SIZE];

    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_false(name_to_kernel(names[i], raw));
}

static void path_of(struct buf *out, const char *name)
{
    struct error error = { 0 };

    error_locate(&error, name, NULL);
    error_describe(&error, NULL, out);
    buf_consume(out, strlen("operation-failed: /ietf-interfaces:interfaces/interface"));
    buf_truncate(out, out->length - strlen(": "));
}

TEST(an_error_path_quotes_any_name)
{
    assert_transforms(path_of, "a]", "[name='a]']");
    assert_transforms(path_of, "a'b", "[name=\"a'b\"]");
    assert_transforms(path_of, "a'b\"", "[name=concat('a',\"'\",'b\"')]");
}

RUN_TESTS(CASE(legal_strings_are_those_of_rfc_7950), CASE(a_prefix_never_splits_a_character),
          CASE(bad_bytes_are_replaced_or_escaped), CASE(any_kernel_name_survives_the_round_trip),
          CASE(names_that_no_link_can_have), CASE(an_error_path_quotes_any_name))
