/* The settings of ifyangd.conf, each of which is a long option too. */
#ifndef IFYANG_SETTINGS_SETTINGS_H
#define IFYANG_SETTINGS_SETTINGS_H

#include "agentx/address.h"
#include "mib/mapping.h"
#include "store/patterns.h"
#include "util/clock.h"

struct snmp_settings {
    struct registration registration;
    enum compat compat;
    bool admin_status_writable;
    bool damping;
    size_t queue_limit; /* notifications */
    unsigned rate;      /* notifications a second; 0 for no limit */
};

struct settings {
    struct snmp_settings snmp;
    char *state_dir;
    char *socket;
    char *user;          /* or NULL */
    char *control_group; /* or NULL */
    instant counter_age;
    struct filter filter;
    struct link_defaults defaults;
    bool read_only;
    bool verbose;
    int netlink_buffer;
};

enum setting_form { ONE_VALUE, MANY_VALUES, SWITCH };

struct setting {
    const char *key;
    char letter; /* of its short option, or 0 */
    enum setting_form form;
    const char *argument; /* what --help calls the value */
    const char *fallback; /* the default, or NULL */
    const char *help;
    bool (*parse)(struct settings *settings, const char *value, struct error *error);
};

extern const struct setting setting_table[];
extern const size_t setting_count;

/* Gives every setting its default. */
void settings_init(struct settings *settings);

/* Replaces the defaults that --netns changes. There is no context if the name cannot be one. */
void settings_for_netns(struct settings *settings, const char *name);

void settings_clear(struct settings *settings);

/* The message names the setting and the value. */
bool settings_assign(struct settings *settings, const struct setting *setting, const char *value,
                     struct error *error);

/* Reads yes, no and their synonyms. */
bool settings_parse_switch(const char *value, bool *on);

/* Reads the content of an ifyangd.conf. The error has the line. */
bool settings_read(struct settings *settings, const char *data, size_t length, struct error *error);

/* After the path of a settings file. `ifyangctl take-over` writes this one. */
#define TAKE_OVER_SUFFIX ".take-over"

enum {
    SETTINGS_REQUIRED = 1 << 0, /* the file at `path` may not be missing */
    /* A bad line is logged and skipped, unless that would widen access or move the state. */
    SETTINGS_LENIENT = 1 << 1,
};

/*
 * Reads the take-over's file, if there is one, and then the file at `path`, whose values win.
 * After a failure, `culprit` has the file.
 */
bool settings_load(struct settings *settings, const char *path, unsigned flags, struct buf *culprit,
                   struct error *error);

#endif
