#include "ctl/commands.h"

#include <limits.h>
#include <stdio.h>

#include "util/alloc.h"
#include "util/guess.h"
#include "util/text.h"

#define SELECTORS                                                                                  \
    "A LINK is a name, an alternative name, an index, a pattern such as 'eth*', or a\n"            \
    "MAC address. A MAC address selects the link that has it, or else the bridge\n"                \
    "port on which it was learnt.\n"                                                               \
    "A state (up, down, lower-layer-down, dormant, testing) or a kind (ethernet,\n"                \
    "bond, vlan...) narrows the selection, and needs no --state or --kind before it.\n"            \
    "`master LINK` selects the ports of a bridge or the members of a bond.\n"

#define SELECTION "[--state STATE] [--kind KIND]\n           [--master LINK] [LINK]..."

#define CONFIRM "With --confirm, the change is undone after SECONDS unless `confirm` keeps it.\n"

static ctl_command help;

/* clang-format off */
static const struct command commands[] = {
    { "show", ctl_show, 0, INT_MAX, "jSKM", "[--json] " SELECTION,
      "list the interfaces, or show one in detail",
      SELECTORS "A narrow terminal gets fewer columns; a pipe gets them all.\n" },
    { "top", ctl_top, 0, INT_MAX, "jSKMI", "[--json] [--interval SECONDS] " SELECTION,
      "watch traffic, errors and load, with the busiest link first",
      SELECTORS "Press q to quit. With --json or in a pipe, it prints one sample.\n" },
    { "status", ctl_status, 0, 0, "jX", "[--json] [--check]",
      "show the connection to snmpd, and counts of links and traps",
      "--check exits 1 unless the daemon is connected and can save changes.\n" },
    { "doctor", ctl_doctor, 0, 0, "jP", "[--json] [--snmpd-conf FILE]",
      "check ifyangd and snmpd, and print a fix for each problem",
      "It changes nothing, and exits 1 if something is broken. Run it as root, so\n"
      "that it may read snmpd's configuration.\n" },
    { "monitor", ctl_monitor, 0, INT_MAX, "jSKM", "[--json] " SELECTION,
      "print link and configuration events as they happen",
      SELECTORS "For a link that does not exist yet, use a pattern.\n" },
    { "get", ctl_get, 0, 1, "DFOj",
      "[--datastore STORE] [--json | --format json|xml]\n           [--with-origin] [XPATH]",
      "print YANG data, as JSON or XML",
      "A STORE is operational (the default), running, intended or candidate.\n"
      "  ifyangctl get \"/interfaces/interface[name='lo']/statistics\"\n" },
    { "set", ctl_set, 2, INT_MAX, "C", "[--confirm SECONDS] NAME LEAF VALUE [LEAF VALUE]...",
      "configure an interface",
      "  description TEXT      enabled true|false     bandwidth 100M|10Gbps|BITS\n"
      "  type IANA-TYPE        link-up-down-trap-enable enabled|disabled\n"
      "  address IP/LENGTH     neighbor IP=MAC        mtu OCTETS\n"
      "  forwarding true|false\n"
      "To create a link:\n"
      "  create true           kind vlan|bond|bridge|macvlan|dummy\n"
      "  parent NAME           vlan-id NUMBER         bond-mode MODE\n"
      "  member NAME           port NAME\n" CONFIRM },
    { "unset", ctl_unset, 1, 3, "C", "[--confirm SECONDS] NAME [LEAF [VALUE]]",
      "remove an interface's configuration, or one leaf of it",
      "A VALUE picks one port, member, address or neighbor.\n" CONFIRM },
    { "edit", ctl_edit, 1, 1, "C", "[--confirm SECONDS] FILE",
      "merge XML or JSON into the configuration", "A FILE of - is standard input.\n" CONFIRM },
    { "replace", ctl_replace, 1, 1, "C", "[--confirm SECONDS] FILE",
      "replace the whole configuration with a file",
      "`ifyangctl get --datastore running` makes such a file.\n" CONFIRM },
    { "validate", ctl_validate, 1, 1, "R", "[--replace] FILE",
      "check a file for edit or replace, and change nothing", "" },
    { "confirm", ctl_confirm, 0, 0, "", "", "keep a change that was made with --confirm", "" },
    { "cancel", ctl_cancel, 0, 0, "", "", "undo a change that was made with --confirm, without waiting", "" },
    { "take-over", ctl_take_over, 0, 0, "P", "[--snmpd-conf FILE]",
      "keep what snmpd's pollers see, before ifyangd's first start",
      "Run it as root while snmpd runs. The package does that by itself. It writes a\n"
      "settings file of its own, and a second run changes nothing.\n" },
    { "import-aliases", ctl_import_aliases, 0, 1, "A", "[FILE | --from-snmpd]",
      "take over the aliases that snmpd has stored",
      "FILE is snmpd's persistent file. A stored value is never replaced.\n"
      "--from-snmpd polls the running snmpd for the labels of a `pass` script or an\n"
      "`override` line.\n" },
    { "netconf", ctl_netconf, 0, 0, "", "", "serve one NETCONF session on stdin and stdout, for sshd",
      "In sshd_config: Subsystem netconf /usr/bin/ifyangctl netconf\n" },
    { "help", help, 0, 1, "", "[COMMAND]", "print this list, or more about one command", "" },
};
/* clang-format on */

const struct command *command_named(const char *name)
{
    struct guess guess = { .typed = name };

    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (text_equal(commands[i].name, name))
            return &commands[i];
        guess_consider(&guess, commands[i].name);
    }
    ctl_refuse_word("command", "", &guess);
    return NULL;
}

void command_print_help(const struct command *command)
{
    if (command) {
        printf("Usage: ifyangctl %s%s%s\n\n  %s\n%s%s", command->name,
               *command->synopsis ? " " : "", command->synopsis, command->summary,
               *command->more ? "\n" : "", command->more);
        return;
    }
    puts("Usage: ifyangctl [OPTION]... COMMAND\n"
         "Reads and configures the interfaces that ifyangd serves.\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        printf("  %-16s%s\n", commands[i].name, commands[i].summary);
    puts("\nThe options of a command may come before it too.\n"
         "  -j, --json          print JSON, where the command has that option\n"
         "  -n, --netns NAME    talk to the daemon of this network namespace\n"
         "  -s, --socket PATH   use this control socket, and not $IFYANG_SOCKET or\n"
         "                      " DEFAULT_SOCKET "\n"
         "  -h, --help\n"
         "  -V, --version");
}

static int help(struct ctl *ctl, int count, char **arguments)
{
    const struct command *command = count ? command_named(arguments[0]) : NULL;

    if (count && !command)
        return EXIT_USAGE;
    command_print_help(command);
    return EXIT_SUCCESS;
}
