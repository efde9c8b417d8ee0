/* The syntax of ifyangd.conf: `key value` lines, as in snmpd.conf. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "settings/settings.h"
#include "util/alloc.h"
#include "util/decode.h"
#include "util/file.h"
#include "util/guess.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/text.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

struct earlier {
    unsigned line;
    const char *value;
};

/* A comment starts at a "#" that begins a word and is not inside a quoted one. */
static bool strip_comment(char *line, struct error *error)
{
    for (char *at = line; *at; at += strcspn(at, " \t")) {
        at += strspn(at, " \t");
        if (*at == '#')
            *at = '\0';
        else if ((*at == '"' || *at == '\'') && !(at = strchr(at + 1, *at)))
            return error_set(error, ERROR_INVALID_VALUE, "a quote is not closed");
    }
    return true;
}

static char *unquote(char *value)
{
    char *closing = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;

    if (!closing || closing[1])
        return value;
    *closing = '\0';
    return value + 1;
}

static const struct setting *find_setting(const char *key, const char *value, struct error *error)
{
    if (strchr(key, '=') || value[0] == '=') {
        error_format(error, ERROR_INVALID_VALUE, "write \"key value\", without \"=\"");
        return NULL;
    }
    for (size_t i = 0; i < setting_count; i++) {
        if (strcasecmp(key, setting_table[i].key) == 0)
            return &setting_table[i];
    }
    error_format(error, ERROR_UNKNOWN_ELEMENT,
                 "there is no setting \"%.100s\"; `ifyangd --help` lists them", key);
    return NULL;
}

/* Characters that look like a space or a quote, as pasted from a web page, would become the value.
 */
static bool check_lookalikes(const char *line, struct error *error)
{
    static const char *const lookalikes[] = { "\u00a0", "\u2018", "\u2019", "\u201c", "\u201d" };

    for (size_t i = 0; i < COUNT_OF(lookalikes); i++) {
        if (strstr(line, lookalikes[i]))
            return error_set(error, ERROR_INVALID_VALUE,
                             "a no-break space or a curly quote; type a plain one");
    }
    return true;
}

/* A parser may have changed something by the time that it finds a fault. */
static bool is_valid(const struct setting *setting, const char *value, struct error *error)
{
    struct settings scratch;
    bool ok;

    settings_init(&scratch);
    ok = settings_assign(&scratch, setting, value, error);
    settings_clear(&scratch);
    return ok;
}

static bool read_line(struct settings *settings, char *line, unsigned number, struct earlier *seen,
                      struct error *error)
{
    const struct setting *setting;
    struct earlier *earlier;
    char *value;
    char *key;

    /* A comment may be in any encoding. */
    if (!strip_comment(line, error) || !decode_check(line, strlen(line), error) ||
        !check_lookalikes(line, error))
        return false;
    key = text_trim(line);
    if (!*key)
        return true;
    value = key + strcspn(key, " \t");
    if (*value)
        *value++ = '\0';
    value = text_trim(value);
    setting = find_setting(key, value, error);
    if (!setting)
        return false;

    value = unquote(value);
    earlier = &seen[setting - setting_table];
    if (earlier->line && setting->form != MANY_VALUES && strcmp(earlier->value, value) != 0)
        return error_set(error, ERROR_BAD_ELEMENT, "%s has another value on line %u", setting->key,
                         earlier->line);
    if (!is_valid(setting, value, error))
        return false;
    *earlier = (struct earlier){ number, value };
    return settings_assign(settings, setting, value, error);
}

/* Only a long key can have two slips in it and still be told from other words. */
static bool may_mean(const char *line, const char *key)
{
    const char *start = line + strcspn(line, LETTERS);
    char *word = allocated(strndup(start, strspn(start, LETTERS "-_")));
    size_t shared = strnlen(word, strlen(key));
    struct guess guess = { .typed = word };
    bool may;

    guess_consider(&guess, key);
    may = (shared > 2 && strncasecmp(word, key, shared) == 0) ||
          (guess.best && guess.distance <= strlen(key) / 4);
    free(word);
    return may;
}

/* Whether the line may be meant for a setting without which access is wider or the state moves. */
static bool is_vital(const struct settings *settings, const char *line)
{
    static const char *const keys[] = { "context", "state-dir", "socket", "user", "read-only" };
    bool is = settings->snmp.admin_status_writable && may_mean(line, "admin-status-writable");

    for (size_t i = 0; i < COUNT_OF(keys); i++)
        is |= may_mean(line, keys[i]);
    return is;
}

/* `lenient_about` is the file's name if bad lines may be skipped, and is otherwise NULL. */
static bool read_text(struct settings *settings, const char *data, size_t length,
                      const char *lenient_about, struct error *error)
{
    struct earlier *seen = xcalloc(setting_count, sizeof *seen);
    struct buf text = { 0 };
    bool ok = decode_text(data, length, &text, error);
    char *rest = text.data;

    for (unsigned number = 1; ok && rest; number++) {
        char *line = strsep(&rest, "\n");
        bool may_skip = lenient_about && !is_vital(settings, line);

        if (read_line(settings, line, number, seen, error))
            continue;
        if (may_skip)
            log_warning("%s:%u: %s; this line is skipped", lenient_about, number, error->message);
        ok = may_skip || error_at_line(error, number);
    }
    buf_free(&text);
    free(seen);
    return ok;
}

bool settings_read(struct settings *settings, const char *data, size_t length, struct error *error)
{
    return read_text(settings, data, length, NULL, error);
}

static bool load_file(struct settings *settings, const char *path, unsigned flags,
                      struct error *error)
{
    struct buf content = { 0 };
    bool ok;

    if (file_read(path, MEBIBYTE, &content))
        ok = read_text(settings, buf_text(&content), content.length,
                       flags & SETTINGS_LENIENT ? path : NULL, error);
    else
        ok = (!(flags & SETTINGS_REQUIRED) && errno == ENOENT) ||
             error_system(error, errno, "cannot read %s", path);
    buf_free(&content);
    return ok;
}

bool settings_load(struct settings *settings, const char *path, unsigned flags, struct buf *culprit,
                   struct error *error)
{
    buf_printf(culprit, "%s" TAKE_OVER_SUFFIX, path);
    if (!load_file(settings, culprit->data, flags & SETTINGS_LENIENT, error))
        return false;
    buf_truncate(culprit, strlen(path));
    return load_file(settings, path, flags, error);
}
