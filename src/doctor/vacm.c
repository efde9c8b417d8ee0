#include "doctor/vacm.h"

#include <strings.h>

#include "util/text.h"

#define COMMUNITIES "rocommunity rwcommunity rocommunity6 rwcommunity6 authcommunity"
#define USERS "rouser rwuser authuser authgroup"
#define TYPED "authcommunity authuser authgroup authaccess"

static bool fits(const char *context, const char *wanted, bool as_prefix)
{
    size_t length = strcspn(wanted, "*");

    return strncmp(context, wanted, length) == 0 &&
           (as_prefix || wanted[length] || !context[length]);
}

/* snmpd moves a user to its persistent file, where it may spell the name in hex. */
static bool may_be_user(const struct conf *conf, const char *name)
{
    LINES_FOREACH(line, conf, "createUser usmUser") {
        for (size_t i = 1; i < line->count; i++) {
            if (text_equal(line->words[i], name) ||
                (i == 4 && strncmp(line->words[i], "0x", 2) == 0))
                return true;
        }
    }
    return !conf->searched;
}

static bool has_community_for(const struct conf *conf, const char *name, const char *context)
{
    LINES_FOREACH(line, conf, "com2sec com2sec6 com2secunix") {
        const char *own;
        size_t at = line_find_option(line, "-Cn", &own);

        if (text_equal(line_word(line, at), name) && text_equal(own ? own : "", context))
            return true;
    }
    return false;
}

/* group NAME MODEL SECURITY-NAME */
static bool has_members(const struct conf *conf, const char *group, const char *context)
{
    LINES_FOREACH(line, conf, "group") {
        const char *model = line_word(line, 2);
        const char *name = line_word(line, 3);

        if (text_equal(line_word(line, 1), group) &&
            (model[0] == 'v' ? has_community_for(conf, name, context)
                             : !text_equal(model, "usm") || may_be_user(conf, name)))
            return true;
    }
    return false;
}

/* The first line for a community and a source is the one that counts. */
static bool is_overruled(const struct conf *conf, const struct line *line)
{
    const char *family =
        strchr(line->words[0], '6') ? "rocommunity6 rwcommunity6" : "rocommunity rwcommunity";

    for (const struct line *at = conf_next(conf, family, NULL); at && at < line;
         at = conf_next(conf, family, at)) {
        if (text_equal(at->words[1], line->words[1]) &&
            (at->count == 2 || text_equal(at->words[2], "default") ||
             text_equal(at->words[2], line_word(line, 2))))
            return true;
    }
    return false;
}

static bool serves_someone(const struct conf *conf, const struct line *line, const char *context)
{
    if (line_is(line, "access setaccess"))
        return has_members(conf, line->words[1], context);
    if (line_is(line, "rouser rwuser"))
        return text_equal(line->words[1], "-s") || may_be_user(conf, line->words[1]);
    return line_is(line, TYPED) || !is_overruled(conf, line);
}

/* [TYPES] [-s MODEL] WHO [SOURCE-OR-LEVEL [ROOT | -V VIEW [CONTEXT]]], or for authaccess, WHO VIEW
 * [LEVEL [CONTEXT]] */
static bool read_simple(const struct line *line, const char *context, struct grant *grant)
{
    size_t at = line_is(line, TYPED) ? 2 : 1;

    if (at == 2 && !strstr(line_word(line, 1), "read"))
        return false;
    at += text_equal(line_word(line, at), "-s") ? 4 : 2;
    if (line_is(line, "authaccess"))
        grant->view = line_word(line, at - 1);
    else if (text_equal(line_word(line, at), "-V"))
        grant->view = line_word(line, ++at);
    else if (at < line->count)
        grant->root = line_word(line, at);
    /* Without a context, a user has them all, and a community the default one. */
    return fits(context, line_word(line, at + 1),
                at + 1 >= line->count && !line_is(line, COMMUNITIES));
}

/* GROUP CONTEXT MODEL LEVEL MATCH, then the read view, or for setaccess a type and its view. */
static bool read_access(const struct line *line, const char *context, struct grant *grant)
{
    bool typed = line_is(line, "setaccess");

    grant->view = line_word(line, 6 + typed);
    return (!typed || text_equal(line_word(line, 6), "read")) && !text_equal(grant->view, "none") &&
           fits(context, line_word(line, 2), strcasecmp(line_word(line, 5), "prefix") == 0);
}

bool grant_next(const struct conf *conf, const char *context, struct grant *grant)
{
    const struct line *line = grant->line;

    while ((line = conf_next(conf, COMMUNITIES " " USERS " authaccess access setaccess", line))) {
        *grant = (struct grant){ line, NULL, NULL };
        if ((line_is(line, "access setaccess") ? read_access : read_simple)(line, context, grant) &&
            serves_someone(conf, line, context))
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
    for (const struct mib_region *region = subtree->regions;
         region < subtree->regions + subtree->count; region++) {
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

bool grant_also_writes(const struct conf *conf, const struct grant *grant)
{
    for (const struct line *line = conf->lines; grant->view && line < conf->lines + conf->count;
         line++) {
        for (size_t i = 2; i < line->count; i++) {
            bool writes = line_is(line, "access")      ? i == 7
                          : line_is(line, "setaccess") ? text_equal(line->words[i - 1], "write")
                                                       : is_for_writing(line);

            if (writes && text_equal(line->words[i], grant->view))
                return true;
        }
    }
    return is_for_writing(grant->line);
}
