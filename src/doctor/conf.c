/* Net-SNMP's own reader tells a handler no file or line, and is silent about what it may not read.
 */
#include "doctor/conf.h"

#include <dirent.h>
#include <errno.h>
#include <strings.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/netsnmp.h"
#include "util/text.h"

#define MAX_FILES 1000
#define MAX_FILE_SIZE (16 * MEBIBYTE)

const char *line_word(const struct line *line, size_t at)
{
    return at < line->count ? line->words[at] : "";
}

bool word_is(const char *word, const char *words)
{
    for (size_t length; (length = strcspn(words, " ")); words += length + (words[length] == ' ')) {
        if (strlen(word) == length && strncasecmp(word, words, length) == 0)
            return true;
    }
    return false;
}

bool line_is(const struct line *line, const char *directives)
{
    return word_is(line_word(line, 0), directives);
}

size_t line_find_option(const struct line *line, const char *option, const char **value)
{
    size_t at = 1;

    *value = NULL;
    while (line_word(line, at)[0] == '-') {
        const char *word = line->words[at++];
        bool stands_apart = (strlen(word) == 2 && !strchr("dhHV", word[1])) ||
                            word_is(word, "-Cn -name -tag -profile");

        if (strncmp(word, option, strlen(option)) == 0)
            *value = stands_apart ? line_word(line, at) : word + strlen(option);
        at += stands_apart;
    }
    return at;
}

static void free_words(struct line *line)
{
    while (line->count)
        free(line->words[--line->count]);
    free(line->words);
    free(line->text);
}

/* A line of "[snmp]" alone is about those after it, and with more, about itself. */
static bool split(struct line *line, char *text, bool *in_our_section)
{
    char *word = xstrdup(text);
    size_t size = strlen(text) + 1;
    bool ours = *in_our_section;

    for (text = skip_white(text); text;) {
        text = copy_nword(text, word, (int)size);
        if (line->count || word[0] != '[') {
            if (!line->count)
                line->text = xstrdup(text ? text : "");
            *APPEND(line->words, line->count) = xstrdup(word);
            continue;
        }
        ours = word_is(word, "[snmpd] [agentx]");
        *in_our_section = text ? *in_our_section : ours;
    }
    free(word);
    return ours && line->count > 1;
}

static void note_file(struct conf *conf, const char *path, int code)
{
    *APPEND(conf->files, conf->file_count) = (struct conf_file){ xstrdup(path), code, NULL };
}

static int is_conf_name(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && text_equal(dot, ".conf");
}

static void read_in(struct conf *conf, const char *folder, size_t length, const char *name,
                    const char *suffix, bool named)
{
    struct buf path = { 0 };

    buf_printf(&path, "%.*s%s%s%s", (int)length, folder, length ? "/" : "", name, suffix);
    conf_read(conf, path.data, named);
    buf_free(&path);
}

static void read_folder(struct conf *conf, const char *folder)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_conf_name, alphasort);

    if (count < 0 && errno != ENOENT)
        note_file(conf, folder, errno);
    for (int i = 0; i < count; i++) {
        read_in(conf, folder, strlen(folder), entries[i]->d_name, "", true);
        free(entries[i]);
    }
    free(entries);
}

/* `path` is the file's as it was named, since a relative one starts from there. */
static void follow_include(struct conf *conf, const struct line *line, const char *path)
{
    char *name = line->words[1];
    const char *slash = strrchr(path, '/');

    if (line_is(line, "includeDir")) {
        read_folder(conf, name);
    } else if (line_is(line, "includeFile")) {
        read_in(conf, path, name[0] == '/' || !slash ? 0 : (size_t)(slash - path), name, "", true);
    } else if (line_is(line, "includeSearch")) {
        if (text_equal(strrchr(name, '.'), ".conf"))
            *strrchr(name, '.') = '\0';
        conf_search(conf, name);
    }
}

static void add_lines(struct conf *conf, char *text, const char *path)
{
    const char *file = conf->files[conf->file_count - 1].path;
    bool in_our_section = true;

    for (unsigned number = 1; text; number++) {
        struct line line = { .file = file, .number = number };

        if (!split(&line, text_trim(strsep(&text, "\n")), &in_our_section)) {
            free_words(&line);
            continue;
        }
        *APPEND(conf->lines, conf->count) = line;
        follow_include(conf, &line, path);
    }
}

static bool was_seen(const struct conf *conf, const char *path)
{
    for (size_t i = 0; i < conf->file_count; i++) {
        if (text_equal(conf->files[i].path, path))
            return true;
    }
    return conf->file_count >= MAX_FILES;
}

static const char *flaw_of(const struct buf *content)
{
    const char *line_end = strchr(content->data, '\r');

    if (strlen(content->data) < content->length)
        return "is UTF-16, or holds a NUL";
    if (strncmp(content->data, "\xef\xbb\xbf", 3) == 0)
        return "starts with a byte-order mark";
    return line_end && line_end[1] && !strchr("\r\n", line_end[1]) ? "ends its lines with CR alone"
                                                                   : NULL;
}

void conf_read(struct conf *conf, const char *path, bool named)
{
    char *real = realpath(path, NULL);
    const char *known_as = real ? real : path;
    struct buf content = { 0 };
    bool is_new = !was_seen(conf, known_as);
    int code = is_new && !file_read(path, MAX_FILE_SIZE, &content) ? errno : 0;

    if (is_new && (named || (code != ENOENT && code != ENOTDIR)))
        note_file(conf, known_as, code);
    if (!code && content.length) {
        conf->files[conf->file_count - 1].flaw = flaw_of(&content);
        add_lines(conf, content.data, path);
    }
    buf_free(&content);
    free(real);
}

/* As Net-SNMP was built, but for the folder in the home of snmpd's user. */
void conf_search(struct conf *conf, const char *name)
{
    const char *folders = getenv("SNMPCONFPATH");

    if (!folders)
        folders = SNMPCONFPATH ":" SNMPSHAREPATH ":" SNMPLIBPATH ":" NETSNMP_PERSISTENT_DIRECTORY;
    while (*folders) {
        size_t length = strcspn(folders, ":");

        read_in(conf, folders, length, name, ".conf", false);
        read_in(conf, folders, length, name, ".local.conf", false);
        folders += length + (folders[length] == ':');
    }
}

void conf_add_persistent(struct conf *conf)
{
    struct buf path = { 0 };

    buf_printf(&path, "%s/snmpd.conf", get_persistent_directory());
    if (access(path.data, R_OK) == 0)
        conf_read(conf, path.data, false);
    else
        conf->may_lack_users = errno == EACCES;
    buf_free(&path);
}

void conf_clear(struct conf *conf)
{
    while (conf->count)
        free_words(&conf->lines[--conf->count]);
    while (conf->file_count)
        free(conf->files[--conf->file_count].path);
    free(conf->lines);
    free(conf->files);
}

/* What is missing for us is missing for snmpd too. */
bool conf_is_whole(const struct conf *conf)
{
    bool any = false;

    for (size_t i = 0; i < conf->file_count; i++) {
        if (conf->files[i].code && conf->files[i].code != ENOENT)
            return false;
        any |= !conf->files[i].code;
    }
    return any;
}

const struct line *conf_next(const struct conf *conf, const char *directives,
                             const struct line *after)
{
    for (size_t at = after ? (size_t)(after - conf->lines) + 1 : 0; at < conf->count; at++) {
        if (line_is(&conf->lines[at], directives))
            return &conf->lines[at];
    }
    return NULL;
}
