/* The table of commands, and the help that is made from it. */
#ifndef IFYANG_CTL_COMMANDS_H
#define IFYANG_CTL_COMMANDS_H

#include "ctl/ctl.h"

struct command {
    const char *name;
    ctl_command *run;
    int least, most;     /* arguments */
    const char *options; /* their codes in main.c */
    const char *synopsis;
    const char *summary;
    const char *more; /* lines for `help COMMAND` */
};

/* If there is none, logs that and returns NULL. */
const struct command *command_named(const char *name);

/* For NULL, about all commands. */
void command_print_help(const struct command *command);

#endif
