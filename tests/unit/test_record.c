/* The records in tests/fixtures hold these entries, and every later release must read them. */
#include "unit.h"

#include "alarms/entry.h"
#include "util/file.h"

static const struct entry entries[] = {
    { ENTRY_BOOT, .boot = { "00000000-0000-4000-8000-000000000000", 7 } },
    { ENTRY_STATE, .state = { -5 * SECOND, { 2 * SECOND, 1800000000 }, 3, 4, 5, 6 } },
    { ENTRY_LINK, .link = { .last = { 0, 2, true, 1, 7, 9 * SECOND, "eth0", "caf\xc3\xa9" },
                            .last_change_date = 1800000007,
                            .kind = "ethernet",
                            .master = 3,
                            .parent = 4,
                            .carrier_losses = 5,
                            .traps_enabled = true,
                            .alarm = { SENT_DOWN, 10, 3, 11, { 12, 13 }, 14 },
                            .stats = { .counters = { { 1, UINT64_MAX, 3, 4, 5, 6, 7, 8, 9 } },
                                       .in_unicast = 10,
                                       .hidden = true,
                                       .discontinuity = { 15, 16 } },
                            .has_driver = true,
                            .driver = { .nic = { .count[OUT] = { 60, 0, 20, 30, 9000 },
                                                 .known[OUT] = { true, false, true, true, true },
                                                 .lags = true },
                                        .was_reset = true,
                                        .unicast = { 1, 2 },
                                        .packets_then = { 3, 4 },
                                        .shown = { 5, 6 } },
                            .port_number = 300 } },
    { ENTRY_TRAP, .event = { 300, 2, true, 2, 2, 8 * SECOND, "eth0", "" } },
    { ENTRY_SENT, .event = { .serial = 299, .index = 2 } },
    { ENTRY_GONE, .event.index = INT32_MAX },
};

static void assert_is_read_whole(int format)
{
    const char *source = getenv("srcdir");
    char path[4096];
    struct buf file = { 0 };
    struct entry entry;
    size_t at = 0;

    /* `make check` sets srcdir. */
    snprintf(path, sizeof path, "%s/tests/fixtures/record-v%d", source ? source : ".", format);
    assert_true(file_read(path, SIZE_MAX, &file));
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        struct entry expected;

        memcpy(&expected, &entries[i], sizeof expected);
        if (format < 2 && expected.type == ENTRY_LINK) {
            expected.link.port_number = 0;
            expected.link.driver.nic.known[OUT][OCTETS] = false;
            expected.link.driver.nic.count[OUT][OCTETS] = 0;
        }
        assert_int_equal(entry_read(file.data, file.length, &at, &entry), ENTRY_OK);
        assert_memory_equal(&entry, &expected, sizeof entry);
    }
    assert_int_equal(at, file.length);
    buf_free(&file);
}

TEST(each_format_is_read_whole)
{
    assert_is_read_whole(1);
    assert_is_read_whole(2);
}

TEST(a_cut_or_a_changed_bit_never_passes)
{
    struct buf file = { 0 };
    struct entry entry;
    size_t at = 0;

    entry_write(&entries[2], &file);
    for (size_t length = 0; length < file.length; length++)
        assert_int_equal(entry_read(file.data, length, &at, &entry), ENTRY_CUT_SHORT);
    for (size_t bit = 0; bit < 8 * file.length; bit++) {
        ((uint8_t *)file.data)[bit / 8] ^= 1U << bit % 8;
        assert_int_not_equal(entry_read(file.data, file.length, &at, &entry), ENTRY_OK);
        ((uint8_t *)file.data)[bit / 8] ^= 1U << bit % 8;
    }
    assert_int_equal(entry_read(file.data, file.length, &at, &entry), ENTRY_OK);
    buf_free(&file);
}

RUN_TESTS(CASE(each_format_is_read_whole), CASE(a_cut_or_a_changed_bit_never_passes))
