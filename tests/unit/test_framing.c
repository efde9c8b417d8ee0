#include "unit.h"

#include "netconf/framing.h"

/* What `input` gives when it arrives `step` octets at a time: each message with "|", or "!". */
static void assert_read_in_steps(bool chunked, const char *input, size_t step, const char *expected)
{
    struct framing framing = { .limit = 16, .chunked = chunked };
    enum framing_result result = FRAMING_MORE;
    struct buf got = { 0 };
    struct error error;

    for (size_t length; *input && result != FRAMING_BROKEN; input += length) {
        length = strnlen(input, step);
        buf_add(&framing.in, input, length);
        while ((result = framing_next(&framing, &error)) == FRAMING_MESSAGE ||
               result == FRAMING_TOO_BIG)
            buf_printf(&got, "%s%s|", buf_text(&framing.message),
                       result == FRAMING_TOO_BIG ? "..." : "");
    }
    buf_puts(&got, result == FRAMING_BROKEN ? "!" : "");
    assert_string_equal(got.data, expected);
    buf_free(&got);
    framing_clear(&framing);
}

static void assert_read(bool chunked, const char *input, const char *expected)
{
    for (size_t step = 1; step <= strlen(input); step++)
        assert_read_in_steps(chunked, input, step, expected);
}

TEST(the_mark_ends_a_message_wherever_the_reads_fall)
{
    assert_read(false, "<a/>]]>]]>\r\n<b>]]>]]]>]]><c", "<a/>|<b>]]>]|");
    assert_read(false, "0123456789abcdefg]]>]]>x]]>]]>", "0123456789abcdef...|x|");
}

TEST(chunks_are_joined_and_may_hold_anything)
{
    assert_read(true, "\n#2\n<a\n#10\n\n##\n]]>]]>\n##\n\n#1\n \n##\n", "<a\n##\n]]>]]>| |");
    assert_read(true, "\n#17\n0123456789abcdefg\n#1\nh\n##\n\n#1\nx\n##\n",
                "0123456789abcdef...|x|");
    assert_read(true, "\n#4294967295\nabc", "");
}

TEST(a_bad_header_breaks_the_session)
{
    static const char *const inputs[] = {
        "<rpc/>",          "\n#0\n",   "\n#01\na",     "\n#\n",
        "\n##\n",          "\n#-1\n",  "\n#1 \na",     "\n#4294967296\n",
        "\n#999999999999", "\n#1\nab", "\n#1\na\n###", "\n#1\na\n\n##\n",
    };

    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        assert_read(true, inputs[i], "!");
}

RUN_TESTS(CASE(the_mark_ends_a_message_wherever_the_reads_fall),
          CASE(chunks_are_joined_and_may_hold_anything), CASE(a_bad_header_breaks_the_session))
