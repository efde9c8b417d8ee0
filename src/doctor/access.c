/* Whether a poller may see our tables. */
#include "doctor/doctor.h"
#include "doctor/vacm.h"
#include "util/text.h"

#define CHECK "view"

/* A group of mib-2, such as interfaces or ifMIB. */
#define GROUP_LENGTH 7

static bool has_lacp(const struct doctor *doctor)
{
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link) {
        if (json_object_get(json_object_get(link, "bond-state"), "lacp"))
            return true;
    }
    return false;
}

static bool hides(const struct doctor *doctor, const struct grant *grant,
                  const struct mib_subtree *subtree, const struct line **excluder)
{
    return (!subtree->yields || has_lacp(doctor)) &&
           !grant_shows(&doctor->conf, grant, subtree, excluder);
}

/* Lists what it hides, and returns whether a poller can do without all that. */
static bool list_hidden(const struct doctor *doctor, const struct grant *grant, struct buf *names)
{
    bool usable = true;

    for (const struct mib_subtree *at = mib_subtrees; at < mib_subtrees + mib_subtree_count; at++) {
        const struct line *excluder;

        if (!hides(doctor, grant, at, &excluder))
            continue;
        buf_printf(names, "%s%s", names->length ? ", " : "", at->name);
        usable &= at->regions->table != IF_TABLE && at->regions->table != IF_X_TABLE;
    }
    return usable;
}

static void open_view(struct doctor *doctor, const struct grant *grant, const char *view)
{
    for (const struct mib_subtree *at = mib_subtrees; at < mib_subtrees + mib_subtree_count; at++) {
        struct name root = name_of_subtree(at);
        const struct line *excluder;
        struct buf line = { 0 };

        if (!hides(doctor, grant, at, &excluder))
            continue;
        root.length = root.length < GROUP_LENGTH ? root.length : GROUP_LENGTH;
        if (excluder && name_parse(line_word(excluder, 3)).length >= root.length)
            cure_drop_line(doctor, excluder);
        buf_printf(&line, "view %s included ", view);
        name_print(&root, &line);
        cure_add_line(doctor, grant->line->file, line.data);
        buf_free(&line);
    }
}

/* A view of its own, so that the line keeps what it showed. */
static void turn_root_into_view(struct doctor *doctor, const struct grant *grant)
{
    struct buf text = { 0 };
    char view[32];
    char to[48];

    snprintf(view, sizeof view, "ifyang%zu", (size_t)(grant->line - doctor->conf.lines));
    snprintf(to, sizeof to, " -V %s", view);
    buf_printf(&text, "\\s%s\\>", grant->root);
    cure_edit_line(doctor, grant->line, text.data, to);
    buf_truncate(&text, 0);
    buf_printf(&text, "view %s included %s", view, grant->root);
    cure_add_line(doctor, grant->line->file, text.data);
    open_view(doctor, grant, view);
    buf_free(&text);
}

void cure_add_grant(struct doctor *doctor)
{
    struct buf line = { 0 };

    cure_is_optional(doctor);
    buf_printf(&line, "rocommunity NEW-COMMUNITY POLLER-ADDRESS%s%s",
               *doctor->context ? " .1 " : "", doctor->context);
    cure_add_line(doctor, doctor->main_file, line.data);
    buf_free(&line);
}

static bool can_be_guessed(const struct reader *reader, const void *doctor)
{
    return reader->community.line && is_exposed(doctor, &reader->community);
}

/* Whether other hosts can use this line or its view with a well-known community. */
static bool is_public(const struct doctor *doctor, const struct grant *grant)
{
    struct grant other = { 0 };
    struct reader reader;

    while (grant_next(&doctor->conf, doctor->context, &other)) {
        if ((other.line == grant->line || (grant->view && text_equal(other.view, grant->view))) &&
            reader_find(&doctor->conf, doctor->context, &other.subject, can_be_guessed, doctor,
                        &reader))
            return true;
    }
    return false;
}

static bool can_be_widened(const struct doctor *doctor, const struct grant *grant)
{
    const char *root = grant->root;

    return !grant_also_writes(&doctor->conf, grant) && !is_public(doctor, grant) &&
           (grant->view || (root && !root[strspn(root, ".0123456789")] &&
                            strncmp(root + (*root == '.'), "1.3", 3) == 0));
}

static void report(struct doctor *doctor, const struct grant *grant, enum verdict verdict,
                   const char *hidden)
{
    bool is_secret = grant->view && holds_a_community(&doctor->conf, grant->view);
    const char *view = is_secret ? "ITS-VIEW" : grant->view;
    bool widens = can_be_widened(doctor, grant);

    if (!widens && verdict == ADVICE)
        return;
    find(doctor, verdict, CHECK, grant->line, "this line's %s%s%s hides %s%s; %s%s",
         view ? "view, " : "OID", view ? view : "", view ? "," : "", hidden,
         is_secret ? " (its name holds a community, so put it in)" : "",
         verdict == ADVICE ? "if that is not meant, " : "",
         !widens ? "to let one poller read everything, fill in and run:"
         : view  ? "this lets everyone who has that view read it:"
                 : "this lets everyone whom the line admits read it:");
    if (is_secret || verdict == ADVICE)
        cure_is_optional(doctor);
    if (!widens)
        cure_add_grant(doctor);
    else if (view)
        open_view(doctor, grant, view);
    else
        turn_root_into_view(doctor, grant);
    cure_restart_snmpd(doctor);
}

static bool repeats_a_view(const struct doctor *doctor, const struct grant *grant)
{
    struct grant earlier = { 0 };

    while (grant->view && grant_next(&doctor->conf, doctor->context, &earlier) &&
           earlier.line != grant->line) {
        if (text_equal(earlier.view, grant->view))
            return true;
    }
    return false;
}

static void ask_for_a_grant(struct doctor *doctor)
{
    find(doctor, BROKEN, CHECK, NULL,
         "no community or user may read anything%s%s; to let one poller read everything, fill in "
         "and run:",
         *doctor->context ? " in the context " : "", doctor->context);
    cure_add_grant(doctor);
    cure_restart_snmpd(doctor);
}

/* A narrow view beside one that shows our tables may well be meant. */
static void check_views(struct doctor *doctor)
{
    struct grant grant = { 0 };
    struct buf hidden = { 0 };
    bool usable = false;

    while (!usable && grant_next(&doctor->conf, doctor->context, &grant))
        usable = list_hidden(doctor, &grant, &hidden);
    if (usable)
        find(doctor, FINE, CHECK, grant.line, "this line lets a poller read IF-MIB");
    else if (!hidden.length)
        ask_for_a_grant(doctor);
    for (grant.line = NULL; grant_next(&doctor->conf, doctor->context, &grant);) {
        buf_truncate(&hidden, 0);
        list_hidden(doctor, &grant, &hidden);
        if (hidden.length && !repeats_a_view(doctor, &grant))
            report(doctor, &grant, usable ? ADVICE : BROKEN,
                   strstr(hidden.data, "ifTable, ifXTable") ? "IF-MIB" : hidden.data);
    }
    buf_free(&hidden);
}

void check_access(struct doctor *doctor)
{
    if (conf_is_whole(&doctor->conf))
        check_views(doctor);
}
