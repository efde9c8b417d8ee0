/* ifyangctl: the command line. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "ctl/commands.h"
#include "protocol/netns.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

#define SHORT_OPTIONS ":s:n:hVj"
#define FOR_ANY_COMMAND "snhV"

/* clang-format off */
static const struct option options[] = {
    { "socket",      required_argument, NULL, 's' },
    { "netns",       required_argument, NULL, 'n' },
    { "help",        no_argument,       NULL, 'h' },
    { "version",     no_argument,       NULL, 'V' },
    { "check",       no_argument,       NULL, 'X' },
    { "confirm",     required_argument, NULL, 'C' },
    { "datastore",   required_argument, NULL, 'D' },
    { "format",      required_argument, NULL, 'F' },
    { "from-snmpd",  no_argument,       NULL, 'A' },
    { "interval",    required_argument, NULL, 'I' },
    { "json",        no_argument,       NULL, 'j' },
    { "kind",        required_argument, NULL, 'K' },
    { "master",      required_argument, NULL, 'M' },
    { "replace",     no_argument,       NULL, 'R' },
    { "snmpd-conf",  required_argument, NULL, 'P' },
    { "state",       required_argument, NULL, 'S' },
    { "with-origin", no_argument,       NULL, 'O' },
    { 0 },
};
/* clang-format on */

/* Each function that takes something returns an exit status, or -1 to go on. */
static int take_seconds(struct ctl *ctl, const char *text)
{
    return text && text_to_number(text, UINT32_MAX, &ctl->confirm) && ctl->confirm
               ? -1
               : ctl_usage_error("--confirm takes a number of seconds, at least 1");
}

/* Among words that may start with a dash, --confirm is an option wherever no leaf awaits its value,
 * and the common ones before the name. */
static int take_among_words(struct ctl *ctl, int *argc, char **argv, bool values_follow)
{
    int kept = 1;

    for (int i = 1; i < *argc; i++) {
        bool is_value = values_follow && kept > 1 && kept % 2;
        int status = -1;

        if (kept == 1 && i + 2 < *argc &&
            (text_equal(argv[i], "-n") || text_equal(argv[i], "--netns")))
            ctl->netns = argv[++i];
        else if (kept == 1 && i + 2 < *argc &&
                 (text_equal(argv[i], "-s") || text_equal(argv[i], "--socket")))
            ctl->socket = argv[++i];
        else if (!is_value && text_equal(argv[i], "--confirm"))
            status = take_seconds(ctl, argv[++i]);
        else if (!is_value && strncmp(argv[i], "--confirm=", strlen("--confirm=")) == 0)
            status = take_seconds(ctl, strchr(argv[i], '=') + 1);
        else
            argv[kept++] = argv[i];
        if (status >= 0)
            return status;
    }
    *argc = kept;
    return -1;
}

static int take_interval(struct ctl *ctl, const char *text)
{
    char *end;
    double seconds = strtod(text, &end);

    if (*end || !(seconds >= 0.2 && seconds <= 3600))
        return ctl_usage_error("--interval takes from 0.2 to 3600 seconds");
    ctl->interval = (int)(seconds * 1000);
    return -1;
}

static int take_option(struct ctl *ctl, const struct option *option)
{
    int code = option->val;

    if (code == 'S' || code == 'K' || code == 'M')
        *APPEND(ctl->filters, ctl->filter_count) = (struct ctl_filter){ option->name, optarg };
    ctl->socket = code == 's' ? optarg : ctl->socket;
    ctl->netns = code == 'n' ? optarg : ctl->netns;
    ctl->datastore = code == 'D' ? optarg : ctl->datastore;
    ctl->format = code == 'F' ? optarg : ctl->format;
    ctl->snmpd_conf = code == 'P' ? optarg : ctl->snmpd_conf;
    ctl->json |= code == 'j';
    ctl->check |= code == 'X';
    ctl->with_origin |= code == 'O';
    ctl->from_snmpd |= code == 'A';
    ctl->replace |= code == 'R';
    return code == 'C' ? take_seconds(ctl, optarg) : code == 'I' ? take_interval(ctl, optarg) : -1;
}

/* Within a word of short options, getopt has not yet moved on, so `word` is the one before. */
static int refuse_option(int code, const char *word)
{
    struct guess guess = { .typed = word + strspn(word, "-") };

    if (code == ':')
        return ctl_usage_error("%s needs a value", word);
    for (const struct option *option = options; option->name; option++) {
        if (optopt == option->val && word[0] == '-' && strchr(word, '='))
            return ctl_usage_error("--%s takes no value", option->name);
        guess_consider(&guess, option->name);
    }
    return optopt ? ctl_usage_error("there is no option \"-%c\"", optopt)
                  : ctl_refuse_word("option", word[1] == '-' ? "--" : "-", &guess);
}

/*
 * `command` is NULL for those that come before it. As with ip(8), one dash will do for a long
 * option. `given` has a flag for each row of `options`.
 */
static int take_options(struct ctl *ctl, int argc, char **argv, const struct command *command,
                        bool *given)
{
    const char *letters = command ? SHORT_OPTIONS : "+" SHORT_OPTIONS;
    int status = -1;
    int code;

    optind = 0;
    while (status < 0 && (code = getopt_long_only(argc, argv, letters, options, NULL)) != -1) {
        const struct option *option = options;

        if (code == 'h')
            command_print_help(command);
        else if (code == 'V')
            puts("ifyangctl " IFYANG_VERSION);
        if (code == 'h' || code == 'V')
            return EXIT_SUCCESS;
        while (option->name && option->val != code)
            option++;
        if (!option->name)
            return refuse_option(code, argv[optind - 1]);
        given[option - options] = true;
        status = take_option(ctl, option);
    }
    return status;
}

static int check_options(const struct command *command, const bool *given)
{
    for (const struct option *option = options; option->name; option++) {
        if (given[option - options] && !strchr(FOR_ANY_COMMAND, option->val) &&
            !strchr(command->options, option->val))
            return ctl_usage_error("--%s does not belong to %s", option->name, command->name);
    }
    return -1;
}

static int run_command(struct ctl *ctl, int argc, char **argv, bool *given)
{
    const struct command *command = command_named(argv[0]);
    int status;

    if (!command)
        return EXIT_USAGE;
    optind = 1;
    if ((command->run == ctl_set || command->run == ctl_unset) && !text_equal(argv[1], "--help") &&
        !text_equal(argv[1], "-h"))
        status = take_among_words(ctl, &argc, argv, command->run == ctl_set);
    else
        status = take_options(ctl, argc, argv, command, given);
    if (status < 0)
        status = check_options(command, given);
    if (status >= 0)
        return status;
    if (argc - optind < command->least || argc - optind > command->most) {
        log_error("too %s arguments for %s; see `ifyangctl help %s`",
                  argc - optind < command->least ? "few" : "many", command->name, command->name);
        return EXIT_USAGE;
    }
    if (ctl->netns && !netns_name_is_valid(ctl->netns))
        return ctl_usage_error("--netns takes a name from `ip netns list`");
    return ctl_run_at_socket(ctl, command->run, argc - optind, argv + optind);
}

int main(int argc, char **argv)
{
    struct ctl ctl = {
        .client.fd = -1,
        .datastore = "operational",
        .format = "json",
        .interval = 1000,
    };
    bool given[COUNT_OF(options)] = { 0 };
    int status = take_options(&ctl, argc, argv, NULL, given);

    if (status < 0 && optind == argc)
        status = ctl_usage_error("a command is missing, such as show");
    if (status < 0)
        status = run_command(&ctl, argc - optind, argv + optind, given);
    client_close(&ctl.client);
    free(ctl.filters);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        log_error("cannot write the output");
        status = EXIT_FAILURE;
    }
    return status;
}
