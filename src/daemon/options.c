#include "daemon/options.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "protocol/netns.h"
#include "util/alloc.h"
#include "util/log.h"

#define HELP_COLUMN 31

enum {
    OPTION_CHECK = 256,
    OPTION_CREATE_LINKS,
    OPTION_PRINT_AGENTX,
    OPTION_VERSION,
    OPTION_FIRST_SETTING
};

static const struct option own_options[] = {
    { "config", required_argument, NULL, 'c' },
    { "netns", required_argument, NULL, 'n' },
    { "check", no_argument, NULL, OPTION_CHECK },
    { "create-links", no_argument, NULL, OPTION_CREATE_LINKS },
    { "print-agentx", no_argument, NULL, OPTION_PRINT_AGENTX },
    { "version", no_argument, NULL, OPTION_VERSION },
    { "help", no_argument, NULL, 'h' },
};

static void print_option(char letter, const char *key, const char *argument, const char *help,
                         const char *fallback)
{
    int width = printf(letter ? "  -%c, " : "      ", letter) +
                printf("--%s %s", key, argument ? argument : "");

    if (width >= HELP_COLUMN) {
        putchar('\n');
        width = 0;
    }
    printf("%*s%s\n", HELP_COLUMN - width, "", help);
    if (fallback)
        printf("%*s(default %s)\n", HELP_COLUMN, "", fallback);
}

static void print_help(void)
{
    puts("Usage: ifyangd [OPTION]...\n"
         "Serves this host's interfaces as IF-MIB through snmpd, and as ietf-interfaces\n"
         "through ifyangctl. It stays in the foreground and logs to stderr.\n");
    print_option('c', "config", "FILE", "read settings from this file", DEFAULT_CONFIG);
    print_option('n', "netns", "NAME", "be the daemon of this network namespace", NULL);
    print_option(0, "check", NULL, "check the settings and running.json, and exit", NULL);
    print_option(0, "create-links", NULL, "only create the configured links, and exit", NULL);
    print_option(0, "print-agentx", NULL, "print the AgentX address in effect, and exit", NULL);
    print_option(0, "version", NULL, "print the version and exit", NULL);
    print_option('h', "help", NULL, "print this and exit", NULL);
    puts("\nSettings, also written as \"key value\" lines in the file:");
    for (const struct setting *at = setting_table; at < setting_table + setting_count; at++)
        print_option(at->letter, at->key, at->argument, at->help, at->fallback);
}

static int code_of(const struct setting *setting)
{
    return setting->letter ? setting->letter
                           : OPTION_FIRST_SETTING + (int)(setting - setting_table);
}

static struct option *list_long_options(void)
{
    struct option *list = xcalloc(COUNT_OF(own_options) + setting_count + 1, sizeof *list);
    struct option *next = mempcpy(list, own_options, sizeof own_options);

    for (const struct setting *at = setting_table; at < setting_table + setting_count; at++)
        *next++ =
            (struct option){ at->key, at->form == SWITCH ? optional_argument : required_argument,
                             NULL, code_of(at) };
    return list;
}

static bool take_setting(struct options *options, int code, int argc, char **argv)
{
    for (const struct setting *at = setting_table; at < setting_table + setting_count; at++) {
        const char *value = optarg;
        bool on;

        if (code_of(at) != code)
            continue;
        /* getopt sees an optional value only after "=". */
        if (!value && optind < argc && settings_parse_switch(argv[optind], &on))
            value = argv[optind++];
        *APPEND(options->overrides, options->override_count) =
            (struct override){ at, value ? value : "" };
        return true;
    }
    return false;
}

void options_parse(struct options *options, int argc, char **argv)
{
    struct option *long_options = list_long_options();
    int status = -1;
    int code;

    *options = (struct options){ 0 };
    while (status < 0 &&
           (code = getopt_long(argc, argv, "+c:n:x:d:s:vh", long_options, NULL)) != -1) {
        if (code == 'h' || code == OPTION_VERSION)
            status = EXIT_SUCCESS;
        if (code == 'h')
            print_help();
        else if (code == OPTION_VERSION)
            puts("ifyangd " IFYANG_VERSION);
        else if (code == 'c')
            options->config = optarg;
        else if (code == 'n')
            options->netns = optarg;
        else if (code == OPTION_CHECK)
            options->check = true;
        else if (code == OPTION_CREATE_LINKS)
            options->create_links = true;
        else if (code == OPTION_PRINT_AGENTX)
            options->print_agentx = true;
        else if (!take_setting(options, code, argc, argv))
            status = EXIT_USAGE;
    }
    free(long_options);
    if (status < 0 && optind < argc) {
        log_error("unexpected argument \"%s\"", argv[optind]);
        status = EXIT_USAGE;
    }
    if (status < 0 && options->netns && !netns_name_is_valid(options->netns)) {
        log_error("--netns takes a name from `ip netns list`, of at most 64 octets");
        status = EXIT_USAGE;
    }
    if (status == EXIT_USAGE)
        fputs("Try `ifyangd --help`.\n", stderr);
    if (status >= 0) {
        options_clear(options);
        exit(status);
    }
}

void options_clear(struct options *options)
{
    free(options->overrides);
}

static bool read_file(const struct options *options, bool lenient, struct settings *settings)
{
    char *usual = netns_settings_file(options->netns);
    struct buf culprit = { 0 };
    struct error error;
    unsigned flags = (options->config ? SETTINGS_REQUIRED : 0) | (lenient ? SETTINGS_LENIENT : 0);
    bool ok =
        settings_load(settings, options->config ? options->config : usual, flags, &culprit, &error);

    if (!ok && error.line)
        log_error("%s:%u: %s", culprit.data, error.line, error.message);
    else if (!ok)
        log_error("%s", error.message);
    buf_free(&culprit);
    free(usual);
    return ok;
}

bool options_load_settings(const struct options *options, bool lenient, struct settings *settings)
{
    struct error error;
    bool ok;

    settings_init(settings);
    if (options->netns)
        settings_for_netns(settings, options->netns);
    ok = read_file(options, lenient, settings);
    for (size_t i = 0; ok && i < options->override_count; i++) {
        ok = settings_assign(settings, options->overrides[i].setting, options->overrides[i].value,
                             &error);
        if (!ok)
            log_error("--%s", error.message);
    }
    if (ok && options->netns && !settings->snmp.registration.context[0]) {
        log_error("the name %s cannot be an SNMP context, which has at most 32 ASCII characters "
                  "and no space; give the setting `context` one",
                  options->netns);
        ok = false;
    }
    if (!ok)
        settings_clear(settings);
    return ok;
}
