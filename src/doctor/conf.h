/* snmpd's configuration as lines of words. It holds communities and keys, so never print a line. */
#ifndef IFYANG_DOCTOR_CONF_H
#define IFYANG_DOCTOR_CONF_H

#include <stdbool.h>
#include <stddef.h>

struct conf_file {
    char *path;
    int code;         /* the errno that kept us from reading it, or 0 */
    const char *flaw; /* of its encoding, by which snmpd misses lines as we do; or NULL */
};

struct line {
    const char *file;
    unsigned number;
    char **words; /* the directive first */
    size_t count;
    char *text; /* all after the directive, for those that keep quotes and backslashes */
};

/* A zeroed one is empty. */
struct conf {
    struct conf_file *files;
    size_t file_count;
    struct line *lines;
    size_t count;
    bool may_lack_users; /* snmpd's persistent file was kept from us */
};

/* Adds a file and all that it includes. One that is missing is noted only if it was `named`. */
void conf_read(struct conf *conf, const char *path, bool named);

/* Adds NAME.conf and NAME.local.conf from each folder in which snmpd looks. */
void conf_search(struct conf *conf, const char *name);

/* Adds the file in which snmpd keeps its users, if there is one and we may read it. */
void conf_add_persistent(struct conf *conf);

void conf_clear(struct conf *conf);

/* Whether nothing was kept from us, so that a line which we do not find is not there. */
bool conf_is_whole(const struct conf *conf);

/* The next line with one of these directives, which spaces part. `after` may be NULL. */
const struct line *conf_next(const struct conf *conf, const char *directives,
                             const struct line *after);

#define LINES_FOREACH(line_, conf, directives)                                                     \
    for (const struct line *(line_) = NULL; ((line_) = conf_next(conf, directives, line_));)

/* Whether it is one of these, which spaces part. Case is ignored, as snmpd does. */
bool word_is(const char *word, const char *words);

bool line_is(const struct line *line, const char *directives);

/* "" past the end. */
const char *line_word(const struct line *line, size_t at);

/*
 * For a line with the options of snmpcmd(1). Returns the position of the first word after them,
 * and stores the value of the last one that starts with `option`, or NULL.
 */
size_t line_find_option(const struct line *line, const char *option, const char **value);

#endif
