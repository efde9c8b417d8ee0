#include "doctor/vacm.h"

#include <strings.h>

#include "util/text.h"

#define USERS "rouser rwuser authuser authgroup"
#define TYPED "authcommunity authuser authgroup authaccess"

/* [TYPES] [-s MODEL | -v VERSION] WHO [SOURCE-OR-LEVEL [ROOT | -V VIEW [CONTEXT]]] */
static bool read_simple(const struct line *line, const char *context, struct grant *grant)
{
    struct subject *subject = &grant->subject;
    bool is_community = line_is(line, COMMUNITY_GRANTS);
    size_t at = line_is(line, TYPED) ? 2 : 1;

    subject->model = "usm";
    if (word_is(line_word(line, at), "-s -v")) {
        subject->model = line_word(line, at + 1);
        at += 2;
    }
    subject->group = line_is(line, "authgroup") ? line_word(line, at) : NULL;
    subject->user = is_community || subject->group ? NULL : line_word(line, at);
    subject->level = is_community ? SNMP_SEC_LEVEL_NOAUTH : level_named(line_word(line, at + 1));
    at += 2;
    if (text_equal(line_word(line, at), "-V"))
        grant->view = line_word(line, ++at);
    else if (at < line->count)
        grant->root = line_word(line, at);
    /* Without a context, a user has them all, and a community the default one. */
    return context_fits(context, line_word(line, at + 1), at + 1 >= line->count && !is_community);
}

/* TYPES GROUP [-s MODEL] VIEW [LEVEL [CONTEXT]], though snmpd.conf(5) has -s before the group. */
static bool read_authaccess(const struct line *line, const char *context, struct grant *grant)
{
    struct subject *subject = &grant->subject;
    size_t at = text_equal(line_word(line, 3), "-s") ? 5 : 3;

    subject->group = line_word(line, 2);
    subject->model = at == 5 ? line_word(line, 4) : "any";
    subject->level = at + 1 >= line->count && word_is(subject->model, "v1 v2c")
                         ? SNMP_SEC_LEVEL_NOAUTH
                         : level_named(line_word(line, at + 1));
    grant->view = line_word(line, at);
    return context_fits(context, line_word(line, at + 2), at + 2 >= line->count);
}

/* GROUP CONTEXT MODEL LEVEL MATCH, then the read view, or for setaccess a type and its view. */
static bool read_access(const struct line *line, const char *context, struct grant *grant)
{
    bool typed = line_is(line, "setaccess");

    grant->view = line_word(line, 6 + typed);
    grant->subject.group = line->words[1];
    grant->subject.model = line_word(line, 3);
    grant->subject.level = level_named(line_word(line, 4));
    return (!typed || text_equal(line_word(line, 6), "read")) && !text_equal(grant->view, "none") &&
           context_fits(context, line_word(line, 2), word_is(line_word(line, 5), "prefix"));
}

static bool read_grant(const struct line *line, const char *context, struct grant *grant)
{
    if (line_is(line, TYPED) && !strstr(line->words[1], "read"))
        return false;
    if (line_is(line, "authaccess"))
        return read_authaccess(line, context, grant);
    return (line_is(line, "access setaccess") ? read_access : read_simple)(line, context, grant);
}

bool grant_next(const struct conf *conf, const char *context, struct grant *grant)
{
    const struct line *line = grant->line;
    struct reader anyone;

    while (
        (line = conf_next(conf, COMMUNITY_GRANTS " " USERS " authaccess access setaccess", line))) {
        *grant = (struct grant){ .line = line, .subject.line = line };
        if (read_grant(line, context, grant) &&
            reader_find(conf, context, &grant->subject, NULL, NULL, &anyone))
            return true;
    }
    return false;
}

/* As far as both go. A 0 in the mask, which is hex octets, lets that sub-identifier be any. */
static bool agrees(const struct name *family, const char *mask, const struct name *name)
{
    unsigned long octet = 0;

    for (size_t i = 0; i < family->length && i < name->length; i++) {
        char *end;

        if (i % 8 == 0) {
            octet = strtoul(mask, &end, 16);
            octet = end == mask ? 0xff : octet;
            mask = end + (*end != '\0');
        }
        if ((octet & 0x80U >> i % 8) && family->subs[i] != name->subs[i])
            return false;
    }
    return family->length;
}

/* The longest family that holds the column decides, unless a longer one includes some of its rows.
 */
static bool view_shows(const struct conf *conf, const char *view, const struct name *column,
                       const struct line **excluder)
{
    const struct line *decisive = NULL;
    size_t longest = 0;

    LINES_FOREACH(line, conf, "view") {
        struct name family = name_parse(line_word(line, 3));
        bool includes = text_equal(line_word(line, 2), "included");

        if (!text_equal(line_word(line, 1), view) || !agrees(&family, line_word(line, 4), column))
            continue;
        if (family.length > column->length && includes)
            return true;
        if (family.length <= column->length && family.length >= longest) {
            decisive = line;
            longest = family.length;
        }
    }
    if (decisive && text_equal(line_word(decisive, 2), "included"))
        return true;
    *excluder = decisive ? decisive : *excluder;
    return false;
}

bool grant_shows(const struct conf *conf, const struct grant *grant,
                 const struct mib_subtree *subtree, const struct line **excluder)
{
    struct name root = name_parse(grant->root ? grant->root : "1");
    struct name ours = name_of_subtree(subtree);

    *excluder = NULL;
    if (!grant->view)
        return name_holds(&root, &ours) || name_holds(&ours, &root);
    REGIONS_FOREACH(region, subtree) {
        for (oid number = region->first_column; number <= region->last_column; number++) {
            struct name column = name_of_column(region, number);

            if (view_shows(conf, grant->view, &column, excluder))
                return true;
        }
    }
    return false;
}

static bool is_for_writing(const struct line *line)
{
    return strncasecmp(line->words[0], "rw", 2) == 0 ||
           (line_is(line, TYPED) && strstr(line->words[1], "write"));
}

/* Whether the word at this place could name a view for writing. */
static bool writes_at(const struct line *line, size_t at)
{
    if (line_is(line, "access"))
        return at == 7;
    return line_is(line, "setaccess") ? text_equal(line->words[at - 1], "write")
                                      : is_for_writing(line);
}

bool grant_also_writes(const struct conf *conf, const struct grant *grant)
{
    for (const struct line *line = conf->lines; grant->view && line < conf->lines + conf->count;
         line++) {
        for (size_t i = 2; i < line->count; i++) {
            if (writes_at(line, i) && text_equal(line->words[i], grant->view))
                return true;
        }
    }
    return is_for_writing(grant->line);
}

bool conf_has_writers(const struct conf *conf)
{
    for (const struct line *line = conf->lines; line < conf->lines + conf->count; line++) {
        for (size_t i = 1; i < line->count; i++) {
            if (writes_at(line, i) && !text_equal(line->words[i], "none"))
                return true;
        }
    }
    return false;
}
