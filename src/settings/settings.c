#include "settings/settings.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "protocol/netns.h"
#include "util/alloc.h"
#include "util/rate.h"
#include "util/text.h"

#define expected(error, what) error_set(error, ERROR_INVALID_VALUE, "expected " what)

static bool replace(char **target, const char *value)
{
    free(*target);
    *target = xstrdup(value);
    return true;
}

bool settings_parse_switch(const char *value, bool *on)
{
    static const char *const words[] = { "no", "yes", "false", "true", "off", "on", "0", "1" };

    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(value, words[i]) == 0) {
            *on = i % 2;
            return true;
        }
    }
    return false;
}

/* Every parser has the same parameters, and most are one expression. */
#define PARSER(name)                                                                               \
    static bool name(struct settings *settings, const char *value, struct error *error)

PARSER(parse_agentx)
{
    return agentx_address_parse(value, &settings->snmp.registration.master, error);
}

PARSER(parse_context)
{
    char *context = settings->snmp.registration.context;
    size_t length = 0;

    while (isgraph((unsigned char)value[length]))
        length++;
    if (value[length] || length >= sizeof settings->snmp.registration.context)
        return expected(error, "at most 32 ASCII characters, and no space");
    memcpy(context, value, length + 1);
    return true;
}

PARSER(parse_state_dir)
{
    return replace(&settings->state_dir, value);
}

PARSER(parse_socket)
{
    return replace(&settings->socket, value);
}

PARSER(parse_user)
{
    return replace(&settings->user, value);
}

PARSER(parse_control_group)
{
    return replace(&settings->control_group, value);
}

PARSER(parse_counter_age)
{
    size_t digits = strspn(value, "0123456789.");
    const char *unit = value + digits + strspn(value + digits, " ");
    char *end;
    double seconds = strtod(value, &end) / (strcmp(unit, "ms") == 0 ? 1000 : 1);

    if (!digits || end != value + digits || seconds > 3600 ||
        (*unit && strcmp(unit, "s") != 0 && strcmp(unit, "ms") != 0))
        return expected(error, "a time of up to an hour, such as 1, 0.5, 2s or 250ms");
    settings->counter_age = (instant)(seconds * SECOND);
    return true;
}

PARSER(parse_compat)
{
    static const char *const names[] = {
        [COMPAT_NONE] = "none", [COMPAT_SNMPD] = "snmpd", [COMPAT_ALL] = "all"
    };

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcasecmp(value, names[i]) == 0) {
            settings->snmp.compat = (enum compat)i;
            return true;
        }
    }
    return expected(error, "all, snmpd or none");
}

static bool add_pattern(struct patterns *patterns, char *word, uint64_t value, struct error *error)
{
    size_t length = strlen(word);

    if (length > 2 && strchr("\"'", word[0]) && word[length - 1] == word[0]) {
        word[length - 1] = '\0';
        word++;
    }
    if (strchr(word, ',') && !strstr(word, PATTERN_REGEX))
        return expected(error,
                        "patterns separated by spaces; \"?\" can stand for a comma in a name");
    return patterns_add(patterns, word, value, error);
}

/* No link name holds white space, so that can always part patterns. */
static bool add_patterns(struct patterns *patterns, const char *value, struct error *error)
{
    char *copy = xstrdup(value);
    char *rest = NULL;
    bool ok = true;

    for (char *word = strtok_r(copy, " \t", &rest); ok && word; word = strtok_r(NULL, " \t", &rest))
        ok = add_pattern(patterns, word, true, error);
    free(copy);
    return ok;
}

/* Configuration is checked against the filter while its link, and so its kind, is still to come. */
static bool add_to_filter(struct patterns *patterns, const char *value, struct error *error)
{
    return strstr(value, PATTERN_KIND) ? expected(error, "patterns of names, and no kind")
                                       : add_patterns(patterns, value, error);
}

PARSER(parse_include)
{
    return add_to_filter(&settings->filter.include, value, error);
}

PARSER(parse_exclude)
{
    return add_to_filter(&settings->filter.exclude, value, error);
}

PARSER(parse_traps_off)
{
    return add_patterns(&settings->defaults.traps_off, value, error);
}

/* A speed may have a space before its unit, so the pattern is the first word and this is the rest.
 */
static const char *after_pattern(const char *value)
{
    value += strcspn(value, " \t");
    return value + strspn(value, " \t");
}

static bool add_first_word(struct patterns *patterns, const char *value, uint64_t number,
                           struct error *error)
{
    char *word = allocated(strndup(value, strcspn(value, " \t")));
    bool ok = add_pattern(patterns, word, number, error);

    free(word);
    return ok;
}

PARSER(parse_bandwidth)
{
    uint64_t bits = 0;

    if (!text_to_number(after_pattern(value), UINT64_MAX, &bits))
        rate_parse_with_unit(after_pattern(value), &bits);
    if (!bits || isspace((unsigned char)*value))
        return expected(error, "one pattern and a speed above 0, as in \"bandwidth tap* 1G\"");
    return add_first_word(&settings->defaults.bandwidth, value, bits, error);
}

PARSER(parse_if_type)
{
    uint64_t type = 0;

    if (!text_to_number(after_pattern(value), UINT16_MAX, &type) || !type ||
        isspace((unsigned char)*value))
        return expected(error, "one pattern and the number of an ifType, as in \"if-type tun0 6\"");
    return add_first_word(&settings->defaults.if_type, value, type, error);
}

PARSER(parse_admin_status_writable)
{
    return settings_parse_switch(value, &settings->snmp.admin_status_writable) ||
           expected(error, "yes or no");
}

PARSER(parse_read_only)
{
    return settings_parse_switch(value, &settings->read_only) || expected(error, "yes or no");
}

PARSER(parse_verbose)
{
    return settings_parse_switch(value, &settings->verbose) || expected(error, "yes or no");
}

static bool parse_range(const char *value, uint64_t least, uint64_t most, uint64_t *number,
                        struct error *error)
{
    return (text_to_number(value, most, number) && *number >= least) ||
           error_set(error, ERROR_INVALID_VALUE, "expected a whole number from %ju to %ju",
                     (uintmax_t)least, (uintmax_t)most);
}

PARSER(parse_trap_queue)
{
    uint64_t number = 0;
    bool ok = parse_range(value, 1, 10000000, &number, error);

    settings->snmp.queue_limit = (size_t)number;
    return ok;
}

PARSER(parse_trap_rate)
{
    uint64_t number = 0;
    bool ok = parse_range(value, 0, 1000000, &number, error);

    settings->snmp.rate = (unsigned)number;
    return ok;
}

PARSER(parse_trap_damping)
{
    return settings_parse_switch(value, &settings->snmp.damping) || expected(error, "yes or no");
}

PARSER(parse_netlink_buffer)
{
    uint64_t number = 0;
    bool ok = parse_range(value, 4096, 1 << 29, &number, error);

    settings->netlink_buffer = (int)number;
    return ok;
}

/* clang-format off */
const struct setting setting_table[] = {
    { "agentx", 'x', ONE_VALUE, "ADDRESS", "/var/agentx/master",
      "where snmpd listens for subagents", parse_agentx },
    { "context", 0, ONE_VALUE, "NAME", NULL,
      "serve in this SNMP context", parse_context },
    { "state-dir", 'd', ONE_VALUE, "DIR", DEFAULT_STATE_DIR,
      "where running.json is kept", parse_state_dir },
    { "socket", 's', ONE_VALUE, "PATH", DEFAULT_SOCKET,
      "the socket for ifyangctl", parse_socket },
    { "user", 0, ONE_VALUE, "NAME", NULL,
      "become this user, keeping CAP_NET_ADMIN alone", parse_user },
    { "control-group", 0, ONE_VALUE, "NAME", NULL,
      "let this group make changes with ifyangctl", parse_control_group },
    { "counter-age", 0, ONE_VALUE, "SECONDS", "1",
      "how old a counter may be", parse_counter_age },
    { "compat", 0, ONE_VALUE, "all|snmpd|none", "none",
      "keep snmpd's types, states and speeds", parse_compat },
    { "include", 0, MANY_VALUES, "PATTERN", NULL,
      "serve only links whose name matches", parse_include },
    { "exclude", 0, MANY_VALUES, "PATTERN", NULL,
      "hide links whose name matches", parse_exclude },
    { "bandwidth", 0, MANY_VALUES, "'PATTERN SPEED'", NULL,
      "the speed of links whose name matches", parse_bandwidth },
    { "if-type", 0, MANY_VALUES, "'PATTERN NUMBER'", NULL,
      "the ifType of links whose name matches", parse_if_type },
    { "admin-status-writable", 0, SWITCH, NULL, NULL,
      "let an SNMP SET take a link down or up", parse_admin_status_writable },
    { "read-only", 0, SWITCH, NULL, NULL,
      "refuse every SNMP SET and kernel change", parse_read_only },
    { "traps-off", 0, MANY_VALUES, "PATTERN", NULL,
      "links that send no traps by default", parse_traps_off },
    { "trap-queue", 0, ONE_VALUE, "COUNT", "65536",
      "traps to keep while snmpd is away", parse_trap_queue },
    { "trap-rate", 0, ONE_VALUE, "COUNT", "1000",
      "most traps a second; 0 for no limit", parse_trap_rate },
    { "trap-damping", 0, SWITCH, NULL, NULL,
      "pause the traps of a link while it flaps", parse_trap_damping },
    { "netlink-buffer", 0, ONE_VALUE, "BYTES", "33554432",
      "room for link events not yet read", parse_netlink_buffer },
    { "verbose", 'v', SWITCH, NULL, NULL,
      "log each event", parse_verbose },
};
/* clang-format on */

const size_t setting_count = COUNT_OF(setting_table);

void settings_init(struct settings *settings)
{
    struct error unused;

    *settings = (struct settings){ 0 };
    for (size_t i = 0; i < setting_count; i++) {
        if (setting_table[i].fallback)
            setting_table[i].parse(settings, setting_table[i].fallback, &unused);
    }
}

void settings_for_netns(struct settings *settings, const char *name)
{
    free(settings->state_dir);
    free(settings->socket);
    settings->state_dir = netns_state_dir(name);
    settings->socket = netns_socket(DEFAULT_SOCKET, name);
    settings->snmp.registration.netns = name;
    parse_context(settings, name, &(struct error){ 0 });
}

void settings_clear(struct settings *settings)
{
    free(settings->state_dir);
    free(settings->socket);
    free(settings->user);
    free(settings->control_group);
    patterns_clear(&settings->filter.include);
    patterns_clear(&settings->filter.exclude);
    patterns_clear(&settings->defaults.bandwidth);
    patterns_clear(&settings->defaults.if_type);
    patterns_clear(&settings->defaults.traps_off);
    *settings = (struct settings){ 0 };
}

bool settings_assign(struct settings *settings, const struct setting *setting, const char *value,
                     struct error *error)
{
    if (!value[0] && setting->form != SWITCH)
        return error_set(error, ERROR_INVALID_VALUE, "%s needs a value: %s", setting->key,
                         setting->argument);
    return setting->parse(settings, value[0] ? value : "yes", error) ||
           error_set(error, ERROR_INVALID_VALUE, "%s \"%.200s\": %.400s", setting->key, value,
                     error->message);
}
