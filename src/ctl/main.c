/* ifyangctl: the command line. */
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "ctl/ctl.h"
#include "protocol/netns.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

struct command {
    const char *name;
    ctl_command *run;
    int least, most;     /* arguments */
    const char *options; /* their codes below; NULL if an argument may start with a dash */
    const char *synopsis;
    const char *help;
};

static const struct command commands[] = {
    { "show", ctl_show, 0, 1, "J", "[--json] [NAME]",
      "a table of all interfaces, or one in detail with its layers" },
    { "get", ctl_get, 0, 1, "DFO",
      "[--datastore running|candidate|intended|operational] [--format json|xml]\n"
      "      [--with-origin] [XPATH]",
      "YANG data; by default the operational datastore as JSON" },
    { "set", ctl_set, 3, INT_MAX, NULL, "[--confirm SECONDS] NAME LEAF VALUE [LEAF VALUE]...",
      "configure leaves, such as description, enabled or address" },
    { "unset", ctl_unset, 1, 3, NULL, "[--confirm SECONDS] NAME [LEAF [VALUE]]",
      "remove a whole entry, a leaf, or one port, member, address or neighbor" },
    { "edit", ctl_edit, 1, 1, "C", "[--confirm SECONDS] FILE",
      "merge XML or JSON into the configuration; - is stdin" },
    { "replace", ctl_replace, 1, 1, "C", "[--confirm SECONDS] FILE",
      "make the file the whole configuration" },
    { "confirm", ctl_confirm, 0, 0, "", "", "keep a change that was made with --confirm" },
    { "cancel", ctl_cancel, 0, 0, "", "", "undo it now" },
    { "validate", ctl_validate, 1, 1, "R", "[--replace] FILE",
      "check a file for edit, or for replace, and change nothing" },
    { "import-aliases", ctl_import_aliases, 0, 1, "", "[FILE]",
      "take over each ifAlias and trap setting that snmpd has stored" },
    { "monitor", ctl_monitor, 0, 0, "J", "[--json]",
      "link and configuration events as they happen" },
    { "status", ctl_status, 0, 0, "J", "[--json]",
      "the connection to snmpd, counts and notifications" },
    { "netconf", ctl_netconf, 0, 0, "", "", "one NETCONF session on stdin and stdout, for sshd" },
};

static const struct option options[] = {
    { "socket", required_argument, NULL, 's' },
    { "help", no_argument, NULL, 'h' },
    { "version", no_argument, NULL, 'V' },
    { "json", no_argument, NULL, 'J' },
    { "datastore", required_argument, NULL, 'D' },
    { "format", required_argument, NULL, 'F' },
    { "with-origin", no_argument, NULL, 'O' },
    { "replace", no_argument, NULL, 'R' },
    { "confirm", required_argument, NULL, 'C' },
    { "netns", required_argument, NULL, 'n' },
    { 0 },
};

static void print_help(void)
{
    puts("Usage: ifyangctl [-s|--socket PATH] [-n|--netns NAME] COMMAND, or --help, or --version\n"
         "Reads and configures the interfaces that ifyangd serves.\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %s %s\n        %s\n", commands[i].name, commands[i].synopsis, commands[i].help);
    puts("\nThe leaves are description, enabled, bandwidth, link-up-down-trap-enable and type;\n"
         "for IP: address, neighbor, mtu and forwarding; and for\n"
         "creating a link: create, kind, parent, vlan-id, bond-mode, member and port.");
    puts("The socket is $IFYANG_SOCKET, or else " DEFAULT_SOCKET ".");
}

/* Each of these three returns an exit status, or -1 to go on. */
static int take_seconds(struct ctl *ctl, const char *text)
{
    return text && text_to_number(text, UINT32_MAX, &ctl->confirm) && ctl->confirm
               ? -1
               : ctl_usage_error("--confirm takes a number of seconds, at least 1");
}

/* Among words that may start with a dash, this is an option wherever no leaf awaits its value. */
static int take_confirm(struct ctl *ctl, int *argc, char **argv, bool values_follow)
{
    int kept = 1;

    for (int i = 1; i < *argc; i++) {
        bool is_value = values_follow && kept > 1 && kept % 2;
        int status = -1;

        if (!is_value && text_equal(argv[i], "--confirm"))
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

static int take_options(struct ctl *ctl, int argc, char **argv, const char *mode,
                        const char *allowed)
{
    int which = 0;
    int code;

    optind = 0;
    while ((code = getopt_long(argc, argv, mode, options, &which)) != -1) {
        if (code == 'h')
            print_help();
        else if (code == 'V')
            puts("ifyangctl " IFYANG_VERSION);
        if (code == 'h' || code == 'V')
            return EXIT_SUCCESS;
        if (code == '?' || code == ':')
            return ctl_usage_error(code == '?' ? "unknown option %s" : "%s needs a value",
                                   argv[optind - 1]);
        if (code != 's' && code != 'n' && !strchr(allowed, code))
            return ctl_usage_error("--%s does not belong here", options[which].name);
        if (code == 'C' && take_seconds(ctl, optarg) >= 0)
            return EXIT_USAGE;
        ctl->socket = code == 's' ? optarg : ctl->socket;
        ctl->netns = code == 'n' ? optarg : ctl->netns;
        ctl->datastore = code == 'D' ? optarg : ctl->datastore;
        ctl->format = code == 'F' ? optarg : ctl->format;
        ctl->json |= code == 'J';
        ctl->with_origin |= code == 'O';
        ctl->replace |= code == 'R';
    }
    return -1;
}

/* Inside a namespace that has an ifyangd of its own, "eth0" cannot mean the host's. */
static int run_at_socket(struct ctl *ctl, ctl_command *run, int count, char **arguments)
{
    const char *usual = getenv("IFYANG_SOCKET");
    char *own = ctl->socket || ctl->netns ? NULL : netns_own_name();
    const char *name = own ? own : ctl->netns;
    char *derived = NULL;
    int status;

    if (!ctl->socket)
        ctl->socket = usual && *usual ? usual : DEFAULT_SOCKET;
    if (name)
        derived = netns_socket(ctl->socket, name);
    if (derived && (!own || access(derived, F_OK) == 0)) {
        ctl->socket = derived;
        ctl->netns = name;
    }
    status = run(ctl, count, arguments);
    free(derived);
    free(own);
    return status;
}

static int run_command(struct ctl *ctl, int argc, char **argv)
{
    const struct command *command = commands;
    int status = -1;

    while (command < commands + COUNT_OF(commands) && !text_equal(command->name, argv[0]))
        command++;
    if (command == commands + COUNT_OF(commands))
        return ctl_usage_error("there is no command \"%s\"", argv[0]);
    optind = 1;
    if (command->options || text_equal(argv[1], "--help") || text_equal(argv[1], "-h"))
        status = take_options(ctl, argc, argv, ":s:n:h", command->options ? command->options : "");
    else
        status = take_confirm(ctl, &argc, argv, command->run == ctl_set);
    if (status >= 0)
        return status;
    if (argc - optind < command->least || argc - optind > command->most)
        return ctl_usage_error("too %s arguments for %s",
                               argc - optind < command->least ? "few" : "many", command->name);
    if (ctl->netns && !netns_name_is_valid(ctl->netns))
        return ctl_usage_error("--netns takes a name from `ip netns list`");
    return run_at_socket(ctl, command->run, argc - optind, argv + optind);
}

int main(int argc, char **argv)
{
    struct ctl ctl = {
        .client.fd = -1,
        .datastore = "operational",
        .format = "json",
    };
    int status = take_options(&ctl, argc, argv, "+:s:n:h", "");

    if (status < 0 && optind == argc)
        status = ctl_usage_error("a command is missing, such as show");
    if (status < 0)
        status = run_command(&ctl, argc - optind, argv + optind);
    client_close(&ctl.client);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        log_error("cannot write the output");
        status = EXIT_FAILURE;
    }
    return status;
}
