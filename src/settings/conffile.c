/* The syntax of ifyangd.conf: `key value` lines, as in snmpd.conf. */
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "settings/settings.h"
#include "util/alloc.h"
#include "util/decode.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/text.h"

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
    *earlier = (struct earlier){ number, value };
    return settings_assign(settings, setting, value, error);
}

bool settings_read(struct settings *settings, const char *data, size_t length, struct error *error)
{
    struct earlier *seen = xcalloc(setting_count, sizeof *seen);
    struct buf text = { 0 };
    bool ok = decode_text(data, length, &text, error);
    char *rest = text.data;

    for (unsigned number = 1; ok && rest; number++)
        ok = read_line(settings, strsep(&rest, "\n"), number, seen, error) ||
             error_at_line(error, number);
    buf_free(&text);
    free(seen);
    return ok;
}

static bool load_file(struct settings *settings, const char *path, bool required,
                      struct error *error)
{
    struct buf content = { 0 };
    bool ok;

    if (file_read(path, MEBIBYTE, &content))
        ok = settings_read(settings, buf_text(&content), content.length, error);
    else
        ok = (!required && errno == ENOENT) || error_system(error, errno, "cannot read %s", path);
    buf_free(&content);
    return ok;
}

bool settings_load(struct settings *settings, const char *path, bool required, struct buf *culprit,
                   struct error *error)
{
    buf_printf(culprit, "%s" TAKE_OVER_SUFFIX, path);
    if (!load_file(settings, culprit->data, false, error))
        return false;
    buf_truncate(culprit, strlen(path));
    return load_file(settings, path, required, error);
}
