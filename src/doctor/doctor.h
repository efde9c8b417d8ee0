/* What the checks of `ifyangctl doctor` look at, and how they report. */
#ifndef IFYANG_DOCTOR_DOCTOR_H
#define IFYANG_DOCTOR_DOCTOR_H

#include "doctor/community.h"
#include "doctor/conf.h"
#include "doctor/endpoint.h"
#include "doctor/objects.h"
#include "screen/screen.h"
#include "settings/settings.h"

#define TRAP_RECEIVERS "trapsink trap2sink informsink trapsess targetAddr"

/* Of each check, so that a host with thousands of links does not bury the rest. */
#define MAX_NAMED 10

enum verdict { FINE, ADVICE, BROKEN };

/* An optional command is printed as a comment, so that pasting it does nothing. */
enum need { NEEDLESS, OPTIONAL, NEEDED };

struct doctor {
    const char *socket;
    const char *netns; /* or NULL */
    char *settings_file;
    struct settings settings; /* as far as the files can be read */

    json_t *status, *show; /* NULL without a daemon */
    pid_t daemon_pid;      /* or 0, also if it is in another PID namespace */
    pid_t snmpd_pid;       /* likewise */
    const char *context;   /* never NULL */
    struct conf conf;
    const char *main_file; /* where a line is to be added */
    struct endpoints endpoints;
    bool without_monitors;  /* as under Debian's unit */
    char *agentx_by_option; /* or NULL */
    bool can_ask;           /* snmpd is within reach, and runs with the lines that we have read */
    bool is_shadowed;       /* by one of those */

    json_t *findings;
    enum need cure;    /* of the commands that the last finding gets from now on */
    enum need restart; /* of snmpd, after all the cures */
};

/* findings.c */

/* Starts a finding, about a line unless that is NULL. The text may hold any bytes. */
void find(struct doctor *doctor, enum verdict verdict, const char *check, const struct line *line,
          const char *format, ...) PRINTF_LIKE(5, 6);

/* Each adds a shell command to the cure of the last finding, unless it has that one. */
void cure(struct doctor *doctor, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same for commands with one word that needs quotes. */
void cure_with(struct doctor *doctor, const char *before, const char *word, const char *after);

/* For the rest of the last finding's cure, if it has a word to fill in or takes a decision. */
void cure_is_optional(struct doctor *doctor);

/* Appends a word, in quotes if the shell needs them. */
void cure_quote(struct buf *out, const char *word);

void cure_add_line(struct doctor *doctor, const char *file, const char *text);
void cure_edit_line(struct doctor *doctor, const struct line *line, const char *from,
                    const char *to);
void cure_drop_line(struct doctor *doctor, const struct line *line);

/* systemd gives up on a unit that starts too often, so findings_end asks for one restart. */
void cure_restart_snmpd(struct doctor *doctor);

/* For ifyangd: `systemctl VERB`; settings, with a reload after a new one; and `ifyangctl COMMAND
 * LINK REST`.
 */
void cure_service(struct doctor *doctor, const char *verb);
void cure_drop_settings(struct doctor *doctor, const char *keys);
void cure_add_setting(struct doctor *doctor, const char *text);
void cure_configure(struct doctor *doctor, const char *command, const char *link, const char *rest);

void findings_end(struct doctor *doctor);
bool findings_are_healthy(const struct doctor *doctor);
void findings_print(const struct doctor *doctor, bool as_json);

/* Each check is in the file of its name, and they run in this order. */
void check_daemon(struct doctor *doctor);
void check_files(struct doctor *doctor,
                 const char *given); /* reads them, too; `given` may be NULL */
void check_master(struct doctor *doctor);
void check_access(struct doctor *doctor);
void check_exposure(struct doctor *doctor);
void check_shadows(struct doctor *doctor);
void check_subagents(struct doctor *doctor);
void check_leftovers(struct doctor *doctor);
void check_traps(struct doctor *doctor);
void check_links(struct doctor *doctor);
void check_lacp_keys(struct doctor *doctor);

/* access.c: makes the cure optional, and adds a line with a community for one poller. */
void cure_add_grant(struct doctor *doctor);

/* master.c: whether snmpd does not listen at `address`. If so, `first` is the first that we can
 * use. */
bool master_listens_elsewhere(const struct doctor *doctor, const char *address,
                              struct agentx_address *first);

/* leftovers.c: each appends our form of a name in snmpd.conf, or of its line with the filter. */
void leftovers_add_glob(struct buf *out, const char *name);
void leftovers_add_include(struct buf *out, const struct line *line);

/* shadows.c: whether a line registers within the subtree, which may then seem empty. */
bool is_taken(const struct doctor *doctor, const struct mib_subtree *subtree);

/* exposure.c: whether other hosts can reach snmpd with this community, and guess it. */
bool is_exposed(const struct doctor *doctor, const struct community *community);

/* files.c: looks for an snmpd in our network namespace, unless ifyangd has named one. */
void doctor_find_snmpd(struct doctor *doctor);

/* files.c: file_read for one of snmpd's files in /proc. */
bool doctor_read_proc(const struct doctor *doctor, const char *name, size_t limit, struct buf *out);

/* files.c: whether ifyangd is connected to an snmpd in our own network namespace. */
bool doctor_is_beside_snmpd(const struct doctor *doctor);

static inline const json_t *doctor_session(const struct doctor *doctor)
{
    return json_object_get(doctor->status, "agentx");
}

static inline const json_t *doctor_links(const struct doctor *doctor)
{
    return json_object_get(doctor->show, "interfaces");
}

#endif
