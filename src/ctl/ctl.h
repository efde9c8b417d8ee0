/* ifyangctl's commands. Each gets the arguments after its options, and returns the exit status. */
#ifndef IFYANG_CTL_CTL_H
#define IFYANG_CTL_CTL_H

#include "protocol/client.h"
#include "util/guess.h"

#define EXIT_USAGE 2

/* A --state, a --kind or a --master. */
struct ctl_filter {
    const char *key, *value;
};

struct ctl {
    const char *socket;
    const char *netns; /* or NULL */
    struct client client;

    /* From the command's options. */
    bool json;
    bool check;
    bool from_snmpd;
    bool replace;
    bool with_origin;
    const char *datastore;
    const char *format;
    const char *snmpd_conf; /* or NULL */
    uint64_t confirm;       /* seconds, or 0 */
    int interval;           /* milliseconds */
    struct ctl_filter *filters;
    size_t filter_count;
};

typedef int ctl_command(struct ctl *ctl, int count, char **arguments);

ctl_command ctl_get, ctl_show, ctl_status, ctl_monitor;              /* read.c */
ctl_command ctl_set, ctl_unset, ctl_edit, ctl_replace, ctl_validate; /* write.c */
ctl_command ctl_confirm, ctl_cancel;                                 /* write.c */
ctl_command ctl_import_aliases;                                      /* import.c */
ctl_command ctl_top;                                                 /* top.c */
ctl_command ctl_netconf, ctl_doctor, ctl_import_from_snmpd;          /* helper.c */
ctl_command ctl_take_over;                                           /* helper.c */

/* socket.c: runs a command with ctl->socket and ctl->netns set to the daemon that it is for. */
int ctl_run_at_socket(struct ctl *ctl, ctl_command *run, int count, char **arguments);

/* Logs the mistake and returns EXIT_USAGE. */
int ctl_usage_error(const char *format, ...) PRINTF_LIKE(1, 2);

/* The same for a command or option that there is not, whose words start with `prefix`. */
int ctl_refuse_word(const char *what, const char *prefix, const struct guess *guess);

/* Logs a failure, as one in `file` unless that is NULL. Only a script gets its tag and path. */
void ctl_report(const struct error *error, const char *file);

/* Connects and starts a request. Logs a failure and returns NULL. */
struct buf *ctl_begin(struct ctl *ctl, const char *command);

/* Sends the request. Logs a failure, as one in `file` unless that is NULL. */
bool ctl_call(struct ctl *ctl, const char *file);

/* Both of these, for a command about the links that the words and the options select. */
bool ctl_select(struct ctl *ctl, const char *command, int count, char **words);

/* Reads a file, or stdin for "-". Logs a failure. */
bool ctl_read_file(const char *path, struct buf *document);

/* Adds an interface name, which may also be given in the kernel's own bytes. */
void ctl_put_name(struct buf *request, const char *key, const char *name);

#endif
