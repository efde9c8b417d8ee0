#include "doctor/reader.h"

#include "util/text.h"

struct search {
    const struct conf *conf;
    const char *context;
    const struct subject *subject;
    reader_filter_fn *filter;
    const void *argument;
    struct reader *reader;
};

int level_named(const char *word)
{
    return word_is(word, "noauth noauthnopriv") ? SNMP_SEC_LEVEL_NOAUTH
           : word_is(word, "priv authpriv")     ? SNMP_SEC_LEVEL_AUTHPRIV
                                                : SNMP_SEC_LEVEL_AUTHNOPRIV;
}

bool context_fits(const char *context, const char *wanted, bool as_prefix)
{
    size_t length = strcspn(wanted, "*");

    return strncmp(context, wanted, length) == 0 &&
           (as_prefix || wanted[length] || !context[length]);
}

static bool offer(const struct search *search, struct reader reader)
{
    *search->reader = reader;
    return !search->filter || search->filter(&reader, search->argument);
}

/* A community has no securityLevel but noAuthNoPriv. */
static bool offer_community(const struct search *search, struct community community,
                            const char *model)
{
    return search->subject->level == SNMP_SEC_LEVEL_NOAUTH &&
           !community_is_idle(search->conf, &community) &&
           offer(search, (struct reader){ community, { 0 }, model, SNMP_SEC_LEVEL_NOAUTH });
}

static bool offer_user(const struct search *search, const char *name, const char *model)
{
    struct reader reader = { .model = model, .level = search->subject->level };

    if (!word_is(model, "usm"))
        return offer(search, reader);
    if (!user_find(search->conf, name, &reader.user))
        return search->conf->may_lack_users && offer(search, reader);
    return reader.user.level >= reader.level && offer(search, reader);
}

static bool offer_member(const struct search *search, const char *model, const char *name)
{
    if (!word_is(model, "v1 v2c"))
        return offer_user(search, name, model);
    COMMUNITIES_FOREACH(community, search->conf) {
        if (text_equal(community.security_name, name) &&
            text_equal(community.context, search->context) &&
            offer_community(search, community, model))
            return true;
    }
    return false;
}

/*
 * access GROUP CONTEXT MODEL LEVEL MATCH. A line for the request's own model goes before one for
 * any (RFC 3415, vacmAccessTable), and of two with the same index the first counts.
 */
static bool is_outranked(const struct search *search, const char *model)
{
    const struct subject *own = search->subject;

    LINES_FOREACH(line, search->conf, "access") {
        int level = level_named(line_word(line, 4));

        if (!text_equal(line->words[1], own->group) ||
            !context_fits(search->context, line_word(line, 2),
                          word_is(line_word(line, 5), "prefix")))
            continue;
        if (word_is(own->model, "any") && word_is(line_word(line, 3), model) && level <= own->level)
            return true;
        if (line < own->line && word_is(line_word(line, 3), own->model) && level == own->level &&
            text_equal(line_word(line, 2), line_word(own->line, 2)))
            return true;
    }
    return false;
}

/* group NAME MODEL SECURITY-NAME */
static bool offer_group(const struct search *search)
{
    const struct subject *subject = search->subject;

    LINES_FOREACH(line, search->conf, "group") {
        const char *model = line_word(line, 2);

        if (text_equal(line->words[1], subject->group) &&
            (word_is(subject->model, "any") || word_is(subject->model, model)) &&
            !is_outranked(search, model) && offer_member(search, model, line_word(line, 3)))
            return true;
    }
    return false;
}

bool reader_find(const struct conf *conf, const char *context, const struct subject *subject,
                 reader_filter_fn *filter, const void *argument, struct reader *reader)
{
    struct search search = { conf, context, subject, filter, argument, reader };
    struct community own;

    if (subject->group)
        return offer_group(&search);
    if (subject->user)
        return offer_user(&search, subject->user, subject->model);
    own = community_of(subject->line);
    return offer_community(&search, own, word_is(own.version, "1 v1") ? "v1" : "v2c");
}
