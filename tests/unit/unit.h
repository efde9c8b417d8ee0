/* What the unit tests share. */
#ifndef IFYANG_TESTS_UNIT_H
#define IFYANG_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#include "store/store.h"
#include "util/alloc.h"

#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = { __VA_ARGS__ };                                         \
                                                                                                   \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }

/* cmocka 2 deprecates assert_in_range, and cmocka 1 lacks its successor. */
#ifdef assert_int_in_range
#define assert_between assert_int_in_range
#else
#define assert_between assert_in_range
#endif

#define TEST(name) static void name(void **state)
#define CASE(name) cmocka_unit_test(name)

/* Seeded, so that a failure repeats. */
static inline unsigned random_below(uint64_t *seed, unsigned limit)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)((*seed >> 32) * limit >> 32);
}

/* A veth that is up. */
static inline struct link_report some_link(int index)
{
    struct link_report report = {
        .info = { .index = index, .kind = kind_named("veth"), .admin_up = true, .carrier = true },
    };

    snprintf(report.info.name, sizeof report.info.name, "n%d", index);
    return report;
}

#endif
