/*
 * `import-aliases`: reads what snmpd keeps of ifXTable in its persistent file, on lines such as
 *
 *   ifXTable .2 14:1 18:"to the core" $
 *   ifXTable .3 14:0 18:0x6574682d31 $
 *
 * The file also holds SNMPv3 keys, so nothing else of it is shown or sent to the daemon.
 */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "ctl/ctl.h"
#include "util/alloc.h"
#include "util/decode.h"
#include "util/log.h"
#include "util/text.h"

#define DEFAULT_FILE "/var/lib/snmp/snmpd.conf"
#define BLANKS " \t"

struct row {
    uint64_t index;
    unsigned line;
    uint64_t traps; /* 0 until it is SET */
    struct buf alias;
};

struct rows {
    struct row *items;
    size_t count;
};

static char *take_word(char **rest)
{
    *rest += strspn(*rest, BLANKS);
    return strtok_r(NULL, BLANKS, rest);
}

static bool take_hex(char **rest, struct buf *out)
{
    char *at = *rest + strlen("0x");

    at += text_unhex(at, out);
    *rest = at;
    return *at && strchr(BLANKS, *at);
}

static bool take_quoted(char **rest, struct buf *out)
{
    char *at = *rest + 1;

    for (; *at && *at != '"'; at++) {
        at += at[0] == '\\' && at[1];
        buf_add(out, at, 1);
    }
    *rest = at + (*at == '"');
    return *at == '"';
}

static bool take_column(char **rest, struct row *row)
{
    if (strncmp(*rest, "14:", 3) == 0)
        return text_to_number(take_word(rest) + 3, 2, &row->traps);
    if (strncmp(*rest, "18:", 3) != 0)
        return false;
    *rest += 3;
    buf_truncate(&row->alias, 0);
    if (**rest == '"')
        return take_quoted(rest, &row->alias);
    return strncasecmp(*rest, "0x", 2) == 0 && take_hex(rest, &row->alias);
}

static bool parse_row(char *rest, struct row *row)
{
    const char *index = take_word(&rest);

    if (!index || !text_to_number(index + (*index == '.'), INT32_MAX, &row->index))
        return false;
    for (;;) {
        rest += strspn(rest, BLANKS);
        if (*rest == '$')
            return true;
        if (!take_column(&rest, row))
            return false;
    }
}

/* Returns whether all the lines were whole. */
static bool parse_rows(const char *path, char *text, struct rows *rows)
{
    bool whole = true;

    for (unsigned number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        const char *token = take_word(&line);
        struct row row = { .line = number };

        if (!token || strcasecmp(token, "ifXTable") != 0)
            continue;
        if (parse_row(line, &row)) {
            *APPEND(rows->items, rows->count) = row;
            continue;
        }
        log_error("%s:%u: skipped, since it is not like: ifXTable .2 14:1 18:\"text\" $", path,
                  number);
        buf_free(&row.alias);
        whole = false;
    }
    return whole;
}

static int compare_rows(const void *left, const void *right)
{
    const struct row *a = left;
    const struct row *b = right;

    return a->index != b->index ? COMPARE(a->index, b->index) : COMPARE(a->line, b->line);
}

/* Of two lines for one index the later counts, as in snmpd. */
static void put_rows(struct buf *request, struct rows *rows)
{
    const struct row *end = rows->items + rows->count;

    sort_array(rows->items, rows->count, sizeof *rows->items, compare_rows);
    for (const struct row *row = rows->items; row < end; row++) {
        if (row + 1 < end && row[1].index == row->index)
            continue;
        wire_put_number(request, "index", row->index);
        if (row->alias.length)
            wire_put(request, "description", row->alias.data, row->alias.length);
        if (row->traps)
            wire_put_text(request, "link-up-down-trap-enable",
                          row->traps == 1 ? "enabled" : "disabled");
    }
}

static bool read_text(const char *path, struct buf *text)
{
    struct buf content = { 0 };
    struct error error;
    bool ok = ctl_read_file(path, &content);

    if (ok && !decode_text(buf_text(&content), content.length, text, &error)) {
        log_failure(LEVEL_ERROR, &error, path);
        ok = false;
    }
    buf_free(&content);
    return ok;
}

static bool send_rows(struct ctl *ctl, struct rows *rows)
{
    struct buf *request = ctl_begin(ctl, "import");

    if (request)
        put_rows(request, rows);
    if (!request || !ctl_call(ctl, NULL))
        return false;
    fputs(client_body(&ctl->client).data, stdout);
    return true;
}

int ctl_import_aliases(struct ctl *ctl, int count, char **arguments)
{
    const char *path = count ? arguments[0] : DEFAULT_FILE;
    struct rows rows = { 0 };
    struct buf text = { 0 };
    bool ok;

    if (ctl->from_snmpd)
        return count ? ctl_usage_error("--from-snmpd takes no file")
                     : ctl_import_from_snmpd(ctl, count, arguments);
    if (ctl->netns && !count)
        return ctl_usage_error("snmpd's aliases are for the host's links, not a namespace's");
    ok = read_text(path, &text) && parse_rows(path, text.data, &rows);
    if (rows.count)
        ok &= send_rows(ctl, &rows);
    else if (ok)
        log_info("%s has no ifXTable line; snmpd writes them to " DEFAULT_FILE, path);
    while (rows.count)
        buf_free(&rows.items[--rows.count].alias);
    free(rows.items);
    buf_free(&text);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
