/* Whether a poller may see our tables. */
#include "doctor/probe.h"
#include "mib/if_mib.h"
#include "util/alloc.h"
#include "util/systemd.h"
#include "util/text.h"

#define CHECK "view"

static bool has_rows_in(const json_t *link, const char *mib)
{
    if (text_equal(mib, "IEEE8023-LAG-MIB"))
        return json_object_get(json_object_get(link, "bond-state"), "lacp");
    if (text_equal(mib, "EtherLike-MIB"))
        return text_equal(member_text(link, "type"), "ethernetCsmacd");
    return !text_equal(mib, "BRIDGE-MIB") || text_equal(member_text(link, "kind"), "bridge");
}

/* Nobody misses a MIB that is empty on this host. */
static bool is_of_use(const struct doctor *doctor, const struct mib_subtree *subtree)
{
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(doctor), i, link) {
        if (has_rows_in(link, subtree->mib_name))
            return true;
    }
    return subtree->claim == CLAIM_REQUIRED;
}

/* What a grant hides of our subtrees. */
struct visibility {
    struct grant grant;
    unsigned hidden;                                     /* a bit for each */
    enum { UNANSWERED, BY_ITS_TEXT, BY_ANSWERS } judged; /* the surest last */
};

static bool hides(const struct visibility *visibility, const struct mib_subtree *subtree)
{
    return visibility->hidden & 1U << (subtree - mib_subtrees());
}

/* No answer tells a table without rows from a hidden one. */
static bool may_be_empty(const struct mib_subtree *subtree)
{
    return subtree->claim != CLAIM_REQUIRED || text_equal(subtree->name, "ifRcvAddressTable");
}

static struct visibility find_visibility(struct doctor *doctor, const struct grant *grant)
{
    struct visibility visibility = { .grant = *grant, .judged = BY_ITS_TEXT };
    struct probe probe;
    bool has_rows = member_number(doctor->status, "interfaces");
    bool asks = has_rows && probe_open(&probe, doctor, grant);

    SUBTREES_FOREACH(subtree) {
        struct name root = name_of_subtree(subtree);
        const struct line *excluder;
        bool shows = grant_shows(&doctor->conf, grant, subtree, &excluder);

        if (!is_of_use(doctor, subtree))
            continue;
        if (asks && probe_sees(&probe, SNMP_MSG_GETNEXT, &root))
            shows = true;
        else if (asks && doctor->can_ask && !may_be_empty(subtree) && !is_taken(doctor, subtree))
            shows = false;
        visibility.hidden |= (unsigned)!shows << (subtree - mib_subtrees());
    }
    if (asks) {
        visibility.judged = doctor->can_ask ? BY_ANSWERS : UNANSWERED;
        probe_close(&probe);
    }
    return visibility;
}

static bool hides_table(const struct visibility *visibility, const struct mapping *table)
{
    SUBTREES_FOREACH(at) {
        if (at->regions->rows == table)
            return hides(visibility, at);
    }
    return false;
}

/* Whether a poller can do without all that it hides. */
static bool is_usable(const struct visibility *visibility)
{
    return !hides_table(visibility, if_table) && !hides_table(visibility, if_x_table);
}

/* By the names of their MIBs, unless a view hides only parts of IF-MIB. That comes first. */
static void list_hidden(const struct visibility *visibility, struct buf *names)
{
    bool hides_if_mib = hides_table(visibility, if_table) && hides_table(visibility, if_x_table);

    buf_puts(names, hides_if_mib ? "IF-MIB" : "");
    SUBTREES_FOREACH(at) {
        const char *name = at->claim == CLAIM_REQUIRED && !hides_if_mib ? at->name : at->mib_name;

        if (hides(visibility, at) && !strstr(buf_text(names), name))
            buf_printf(names, "%s%s", names->length ? ", " : "", name);
    }
}

static void open_view(struct doctor *doctor, const struct visibility *visibility, const char *view)
{
    const struct grant *grant = &visibility->grant;

    SUBTREES_FOREACH(at) {
        struct name root = name_of_subtree(at);
        const struct line *excluder;
        struct buf line = { 0 };

        if (!hides(visibility, at))
            continue;
        grant_shows(&doctor->conf, grant, at, &excluder);
        root.length = at->mib_length;
        if (excluder && name_parse(line_word(excluder, 3)).length >= root.length)
            cure_drop_line(doctor, excluder);
        buf_printf(&line, "view %s included ", view);
        name_print(&root, &line);
        cure_add_line(doctor, grant->line->file, line.data);
        buf_free(&line);
    }
}

/* A view of its own, so that the line keeps what it showed. */
static void turn_root_into_view(struct doctor *doctor, const struct visibility *visibility)
{
    const struct grant *grant = &visibility->grant;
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
    open_view(doctor, visibility, view);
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

static void report(struct doctor *doctor, const struct visibility *visibility, enum verdict verdict,
                   const char *hidden)
{
    const struct grant *grant = &visibility->grant;
    bool is_secret = grant->view && holds_a_community(&doctor->conf, grant->view);
    const char *view = is_secret ? "ITS-VIEW" : grant->view;
    bool widens = can_be_widened(doctor, grant);

    if (!widens && verdict == ADVICE)
        return;
    find(doctor, verdict, CHECK, grant->line, "this line's %s%s%s hides %s%s; %s%s",
         view ? "view, " : "OID", view ? view : "", view ? "," : "", hidden,
         is_secret ? " (the view's name contains a community, which doctor never prints, so fill "
                     "the name in)"
                   : "",
         verdict == ADVICE ? "if you did not intend that, " : "",
         !widens ? "to let one poller read everything, fill in and run:"
         : view  ? "this command opens it to everyone who has that view:"
                 : "this command opens it to everyone whom the line admits:");
    if (is_secret || verdict == ADVICE)
        cure_is_optional(doctor);
    if (!widens)
        cure_add_grant(doctor);
    else if (view)
        open_view(doctor, visibility, view);
    else
        turn_root_into_view(doctor, visibility);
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

static void report_hidden(struct doctor *doctor, const struct visibility *visibility,
                          enum verdict verdict)
{
    struct buf names = { 0 };

    list_hidden(visibility, &names);
    if (names.length && !repeats_a_view(doctor, &visibility->grant))
        report(doctor, visibility, verdict, names.data);
    buf_free(&names);
}

/* That may be meant, since a firewall or hosts.allow can admit the pollers alone. */
static void report_silence(struct doctor *doctor, const struct grant *grant)
{
    find(doctor, ADVICE, CHECK, grant->line,
         "snmpd did not answer a poll over loopback that this line admits; see its log, the "
         "firewall and /etc/hosts.deny");
    if (systemd_is_running())
        cure(doctor, "sudo journalctl --no-pager -u snmpd -n 20");
}

static void report_visibilities(struct doctor *doctor, const struct visibility *visibilities,
                                size_t count)
{
    const struct visibility *best = NULL;

    for (const struct visibility *visibility = visibilities; visibility < visibilities + count;
         visibility++) {
        if (is_usable(visibility) && (!best || visibility->judged > best->judged))
            best = visibility;
    }
    if (best && best->judged != UNANSWERED)
        find(doctor, FINE, CHECK, best->grant.line, "this line lets a poller read IF-MIB%s",
             best->judged == BY_ANSWERS
                 ? ", as a poll over loopback shows"
                 : ", judging by its text alone, since doctor could not poll snmpd with it");
    /* A narrow view beside one that shows our tables may well be meant. */
    for (const struct visibility *visibility = visibilities; visibility < visibilities + count;
         visibility++) {
        if (visibility->judged == UNANSWERED)
            report_silence(doctor, &visibility->grant);
        report_hidden(doctor, visibility, best ? ADVICE : BROKEN);
    }
}

void check_access(struct doctor *doctor)
{
    struct grant grant = { 0 };
    struct visibility *visibilities = NULL;
    size_t count = 0;

    if (!conf_is_whole(&doctor->conf))
        return;
    while (grant_next(&doctor->conf, doctor->context, &grant))
        *APPEND(visibilities, count) = find_visibility(doctor, &grant);
    if (count)
        report_visibilities(doctor, visibilities, count);
    else
        ask_for_a_grant(doctor);
    free(visibilities);
}
