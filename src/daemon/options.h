/* The command line of ifyangd. It is kept, since it overrides the file again at each reload. */
#ifndef IFYANG_DAEMON_OPTIONS_H
#define IFYANG_DAEMON_OPTIONS_H

#include "settings/settings.h"

#define EXIT_USAGE 2

struct override {
    const struct setting *setting;
    const char *value;
};

struct options {
    const char *config; /* or NULL for the default file, which may be missing */
    const char *netns;  /* or NULL */
    bool check;
    bool create_links;
    bool print_agentx;
    struct override *overrides;
    size_t override_count;
};

/* Exits after --help, --version and a mistake. */
void options_parse(struct options *options, int argc, char **argv);
void options_clear(struct options *options);

/* The defaults, then the file, then the command line. Logs a failure, and leaves nothing to clear.
 */
bool options_load_settings(const struct options *options, bool lenient, struct settings *settings);

#endif
