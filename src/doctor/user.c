#include "doctor/user.h"

#include "util/text.h"

#define NO_AUTH ".1.3.6.1.6.3.10.1.1.1"
#define NO_PRIV ".1.3.6.1.6.3.10.1.2.1"

void user_decode(const char *word, struct buf *out)
{
    if (strncmp(word, "0x", 2) == 0)
        text_unhex(word + 2, out);
    else
        buf_puts(out, word);
}

static int level_of(bool has_auth, bool has_priv)
{
    return !has_auth  ? SNMP_SEC_LEVEL_NOAUTH
           : has_priv ? SNMP_SEC_LEVEL_AUTHPRIV
                      : SNMP_SEC_LEVEL_AUTHNOPRIV;
}

/* createUser [-e ENGINE] NAME [AUTH [-l|-m] SECRET [PRIV [[-l|-m] SECRET]]] */
static bool read_created(const struct line *line, const char *name, struct user *user)
{
    size_t at = text_equal(line->words[1], "-e") ? 3 : 1;
    size_t priv = at + 3 + word_is(line_word(line, at + 2), "-l -m");

    *user = (struct user){
        .line = line,
        .name = name,
        .level = level_of(at + 1 < line->count, priv < line->count),
        .auth_protocol = line_word(line, at + 1),
        .auth_secret = line_word(line, at + 2),
        .priv_protocol = line_word(line, priv),
        .priv_secret = line_word(line, priv + 1 < line->count ? priv + 1 : at + 2),
        .is_plain = priv == 4 && !word_is(line_word(line, priv + 1), "-l -m"),
    };
    return text_equal(line_word(line, at), name);
}

/* usmUser STATUS STORAGE ENGINE NAME SECURITY-NAME CLONE-FROM AUTH KEY PRIV KEY PUBLIC */
static bool read_stored(const struct line *line, const char *name, struct user *user)
{
    struct buf own = { 0 };
    bool is_it;

    *user = (struct user){
        .line = line,
        .name = name,
        .level = level_of(!text_equal(line_word(line, 7), NO_AUTH),
                          !text_equal(line_word(line, 9), NO_PRIV)),
        .auth_protocol = line_word(line, 7),
        .auth_secret = line_word(line, 8),
        .priv_protocol = line_word(line, 9),
        .priv_secret = line_word(line, 10),
        .is_localized = true,
        .is_plain = text_equal(line->words[1], "1"), /* active */
    };
    user_decode(line_word(line, 4), &own);
    is_it = text_equal(buf_text(&own), name);
    buf_free(&own);
    return is_it;
}

/* snmpd stores its users when it starts, so a stored one has the keys that are in use. */
bool user_find(const struct conf *conf, const char *name, struct user *user)
{
    LINES_FOREACH(line, conf, "usmUser") {
        if (read_stored(line, name, user))
            return true;
    }
    LINES_FOREACH(line, conf, "createUser") {
        if (read_created(line, name, user))
            return true;
    }
    *user = (struct user){ 0 };
    return false;
}
