#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "doctor/doctor.h"
#include "protocol/json.h"
#include "util/file.h"
#include "util/limits.h"
#include "util/systemd.h"
#include "util/text.h"

static const char *const verdicts[] = { [FINE] = "ok", [ADVICE] = "advice", [BROKEN] = "broken" };

PRINTF_LIKE(1, 0) static json_t *formatted(const char *format, va_list args)
{
    char *text = NULL;
    json_t *value = repaired(allocated(vasprintf(&text, format, args) < 0 ? NULL : text));

    free(text);
    return value;
}

void find(struct doctor *doctor, enum verdict verdict, const char *check, const struct line *line,
          const char *format, ...)
{
    json_t *finding = json_pack("{ss ss}", "check", check, "level", verdicts[verdict]);
    va_list args;

    va_start(args, format);
    put(finding, "message", formatted(format, args));
    va_end(args);
    put(finding, "file", line ? repaired(line->file) : NULL);
    put(finding, "line", line ? json_integer(line->number) : NULL);
    put(finding, "cure", json_array());
    json_array_append_new(doctor->findings, finding);
    doctor->cure = NEEDED;
}

void cure_is_optional(struct doctor *doctor)
{
    doctor->cure = OPTIONAL;
}

static json_t *as_comment(json_t *command)
{
    json_t *comment = json_sprintf("# %s", json_string_value(command));

    json_decref(command);
    return comment;
}

static json_t *last_finding(const struct doctor *doctor)
{
    return json_array_get(doctor->findings, json_array_size(doctor->findings) - 1);
}

void cure(struct doctor *doctor, const char *format, ...)
{
    json_t *commands = json_object_get(last_finding(doctor), "cure");
    const json_t *earlier;
    json_t *command;
    va_list args;
    bool is_new = true;
    size_t i;

    va_start(args, format);
    command = formatted(format, args);
    va_end(args);
    if (doctor->cure == OPTIONAL)
        command = as_comment(command);
    json_array_foreach(commands, i, earlier)
        is_new &= !json_equal(earlier, command);
    if (is_new)
        json_array_append(commands, command);
    json_decref(command);
}

void cure_quote(struct buf *out, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,/:@";
    bool quoted = !*word || word[strspn(word, plain)];

    buf_puts(out, quoted ? "'" : "");
    for (; *word; word++)
        buf_add(out, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    buf_puts(out, quoted ? "'" : "");
}

void cure_with(struct doctor *doctor, const char *before, const char *word, const char *after)
{
    struct buf quoted = { 0 };

    cure_quote(&quoted, word);
    cure(doctor, "%s%s%s", before, quoted.data, after);
    buf_free(&quoted);
}

static bool lacks_line_end(const char *file)
{
    struct buf content = { 0 };
    bool lacks = file_read(file, MEBIBYTE, &content) && content.length &&
                 content.data[content.length - 1] != '\n';

    buf_free(&content);
    return lacks;
}

void cure_add_line(struct doctor *doctor, const char *file, const char *text)
{
    struct buf command = { 0 };

    if (lacks_line_end(file))
        cure_with(doctor, "echo | sudo tee -a ", file, "");
    buf_puts(&command, "echo ");
    cure_quote(&command, text);
    buf_puts(&command, " | sudo tee -a ");
    cure_with(doctor, command.data, file, "");
    buf_free(&command);
}

void cure_edit_line(struct doctor *doctor, const struct line *line, const char *from,
                    const char *to)
{
    struct buf command = { 0 };

    buf_printf(&command, "sudo sed -i '%us/%s/%s/' ", line->number, from, to);
    cure_with(doctor, command.data, line->file, "");
    buf_free(&command);
}

/* As a comment, so that the other cures' line numbers stay right. */
void cure_drop_line(struct doctor *doctor, const struct line *line)
{
    cure_edit_line(doctor, line, "^", "#");
}

void cure_restart_snmpd(struct doctor *doctor)
{
    if (doctor->cure > doctor->restart)
        doctor->restart = doctor->cure;
}

/* Only the operator knows how this host starts its daemons, but a signal works anywhere. */
static void cure_without_systemd(struct doctor *doctor, const char *verb)
{
    json_t *finding = last_finding(doctor);

    if (text_equal(verb, "reload") && doctor->daemon_pid > 0)
        cure(doctor, "sudo kill -HUP %d", (int)doctor->daemon_pid);
    else if (!text_equal(verb, "status"))
        put(finding, "message",
            json_sprintf("%s; %s ifyangd with this host's service manager",
                         member_text(finding, "message"), verb));
}

void cure_service(struct doctor *doctor, const char *verb)
{
    struct buf command = { 0 };

    if (!systemd_is_running()) {
        cure_without_systemd(doctor, verb);
        return;
    }
    buf_printf(&command, "sudo systemctl %s ifyangd%s", verb, doctor->netns ? "@" : "");
    if (doctor->netns)
        cure_quote(&command, doctor->netns);
    cure(doctor, "%s", command.data);
    buf_free(&command);
}

/* The file has the same lines of words as snmpd's. */
void cure_drop_settings(struct doctor *doctor, const char *keys)
{
    struct conf settings = { 0 };

    conf_read(&settings, doctor->settings_file, false);
    LINES_FOREACH(line, &settings, keys)
        cure_drop_line(doctor, line);
    conf_clear(&settings);
}

void cure_add_setting(struct doctor *doctor, const char *text)
{
    char key[32];

    snprintf(key, sizeof key, "%.*s", (int)strcspn(text, " "), text);
    if (!text_equal(key, "include") && !text_equal(key, "bandwidth")) /* these may be repeated */
        cure_drop_settings(doctor, key);
    cure_add_line(doctor, doctor->settings_file, text);
    cure_service(doctor, "reload");
}

void cure_configure(struct doctor *doctor, const char *command, const char *link, const char *rest)
{
    struct buf before = { 0 };

    buf_puts(&before, doctor->netns ? "sudo ifyangctl -n " : "sudo ifyangctl");
    if (doctor->netns)
        cure_quote(&before, doctor->netns);
    buf_printf(&before, " %s ", command);
    cure_with(doctor, before.data, link, rest);
    buf_free(&before);
}

void findings_end(struct doctor *doctor)
{
    if (doctor->restart == NEEDLESS)
        return;
    find(doctor, ADVICE, "restart", NULL, "%s",
         doctor->restart == NEEDED ? "last, restart snmpd once, so that it reads its configuration"
                                   : "last, restart snmpd if you have changed its configuration");
    doctor->cure = doctor->restart;
    if (systemd_is_running())
        cure(doctor, "sudo systemctl restart snmpd || journalctl -u snmpd -n 20");
}

static enum verdict verdict_of(const json_t *finding)
{
    return (enum verdict)text_index(member_text(finding, "level"), verdicts, COUNT_OF(verdicts));
}

bool findings_are_healthy(const struct doctor *doctor)
{
    const json_t *finding;
    size_t i;

    json_array_foreach(doctor->findings, i, finding) {
        if (verdict_of(finding) == BROKEN)
            return false;
    }
    return true;
}

static void print_finding(struct screen *screen, const json_t *finding)
{
    static const enum style styles[] = { [FINE] = GREEN, [ADVICE] = YELLOW, [BROKEN] = RED };
    const char *level = member_text(finding, "level");
    const json_t *command;
    size_t i;

    screen_put(screen, styles[verdict_of(finding)], level);
    buf_printf(&screen->text, "%*s", 8 - (int)strlen(level), "");
    screen_put(screen, PLAIN, member_text(finding, "file"));
    if (member_number(finding, "line"))
        buf_printf(&screen->text, ":" NUMBER ": ", member_number(finding, "line"));
    screen_put(screen, PLAIN, member_text(finding, "message"));
    buf_puts(&screen->text, "\n");
    json_array_foreach(json_object_get(finding, "cure"), i, command) {
        buf_printf(&screen->text, "%10s", "");
        screen_put(screen, BOLD, json_string_value(command));
        buf_puts(&screen->text, "\n");
    }
}

void findings_print(const struct doctor *doctor, bool as_json)
{
    struct screen screen = screen_for_stdout();
    const json_t *finding;
    size_t i;

    if (as_json) {
        screen_put_json(&screen, json_pack("{sb sO}", "healthy", findings_are_healthy(doctor),
                                           "findings", doctor->findings));
    } else {
        json_array_foreach(doctor->findings, i, finding)
            print_finding(&screen, finding);
    }
    screen_flush(&screen);
}
