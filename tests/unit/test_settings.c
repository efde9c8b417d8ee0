#include "unit.h"

#include <netinet/in.h>

#include "settings/settings.h"

TEST(values_may_be_quoted_commented_and_in_any_case)
{
    static const char text[] = "SOCKET '/run/a #b' # c\n\tcounter-age 250 ms\nexclude \"a*\" 'b?'\n"
                               "exclude c#\nread-only On\nagentx tcp6:[::1]:7050\nread-only On";
    struct settings settings;
    struct error error;

    settings_init(&settings);
    assert_true(settings_read(&settings, text, strlen(text), &error));
    assert_string_equal(settings.socket, "/run/a #b");
    assert_int_equal(settings.counter_age, 250 * MILLISECOND);
    assert_true(settings.read_only);
    assert_false(filter_admits(&settings.filter, "a1") || filter_admits(&settings.filter, "b1") ||
                 filter_admits(&settings.filter, "c#"));
    assert_true(filter_admits(&settings.filter, "c"));
    assert_int_equal(
        ntohs(((struct sockaddr_in6 *)&settings.snmp.registration.master.socket)->sin6_port), 7050);
    settings_clear(&settings);
}

TEST(each_mistake_names_its_line_and_cause)
{
    static const char *const cases[][2] = {
        { "\ncolour red", "no setting \"colour\"" },
        { "\ncompat = snmpd", "without \"=\"" },
        { "compat snmpd\ncompat none", "another value on line 1" },
        { "\ncounter-age 0,5", "expected a time" },
        { "\ncounter-age -1", "expected a time" },
        { "\ntrap-queue 0", "from 1 to" },
        { "\nexclude a*,b*", "separated by spaces" },
        { "\nexclude \xe2\x80\x9cveth*\xe2\x80\x9d", "curly quote" },
        { "\nsocket \"/run/x", "not closed" },
        { "\nsocket /run/caf\xe9", "not UTF-8" },
        { "\nagentx tcp:example.invalid:705", "numeric address" },
        { "\ntraps-off kind:vet", "no kind \"vet\"" },
        { "\nexclude kind:veth", "no kind" },
        { "\ninclude regex:eth[", "no regular expression" },
        { "\nif-type tun0 ethernet", "number of an ifType" },
        { "\nuser", "needs a value" },
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct settings settings;
        struct error error;

        settings_init(&settings);
        assert_false(settings_read(&settings, cases[i][0], strlen(cases[i][0]), &error));
        assert_int_equal(error.line, 2);
        assert_non_null(strstr(error.message, cases[i][1]));
        settings_clear(&settings);
    }
}

RUN_TESTS(CASE(values_may_be_quoted_commented_and_in_any_case),
          CASE(each_mistake_names_its_line_and_cause))
