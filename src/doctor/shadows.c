/* Lines that register an OID where we do. The longer OID wins, and then the lower priority. */
#include "doctor/doctor.h"
#include "doctor/objects.h"
#include "protocol/page.h"
#include "util/text.h"

/* mib-2's own length. A line on all of that is meant as a fallback. */
#define BROAD 6

#define CLAIMS "pass pass_persist override proxy exec sh extend extend-sh"

struct claim {
    struct name name;
    const char *context;
    long priority;
};

static struct claim claim_of(const struct line *line)
{
    struct claim claim = { .context = "", .priority = 127 };
    const char *value = NULL;
    size_t at = 1;

    if (line_is(line, "proxy")) {
        at = line_find_option(line, "-Cn", &value) + 1;
        claim.context = value ? value : "";
    } else if (line_is(line, "pass pass_persist")) {
        at = line_find_option(line, "-p", &value);
        claim.priority = value ? strtol(value, NULL, 10) : claim.priority;
    } else if (text_equal(line_word(line, 1), "-rw")) {
        at = 2;
    }
    /* The first word of these is a name unless it has a dot, and their tables are below the OID. */
    if (line_is(line, "exec sh extend extend-sh") && line_word(line, 1)[0] != '.')
        return claim;
    claim.name = name_parse(line_word(line, at));
    if (line_is(line, "exec sh extend extend-sh") && claim.name.length)
        claim.name.subs[claim.name.length++] = 1;
    return claim;
}

static const char *replacement(const char *object)
{
    if (text_equal(object, "ifAlias"))
        return "; ifyangd serves the kernel's alias by itself, or that of `ifyangctl set NAME "
               "description TEXT`";
    return strstr(object, "Speed") ? "; use `ifyangctl set NAME bandwidth 10G`" : "";
}

/* Returns whether the line shadows something. */
static bool check_line(struct doctor *doctor, const struct line *line, const struct claim *claim)
{
    for (const struct mib_subtree *at = mib_subtrees; at < mib_subtrees + mib_subtree_count; at++) {
        struct name root = name_of_subtree(at);
        bool inside = name_holds(&root, &claim->name);
        bool wins = inside && (at->yields || claim->name.length > root.length ||
                               claim->priority <= PAGE_PRIORITY);
        const char *object = object_at(at, &claim->name);

        if (!inside && (claim->name.length <= BROAD || !name_holds(&claim->name, &root)))
            continue;
        if (!wins)
            find(doctor, ADVICE, "ineffective", line,
                 "this `%s` line has no effect on %s, which ifyangd serves", line->words[0],
                 object);
        else if (at->yields)
            find(doctor, ADVICE, "shadow", line, "this `%s` line serves %s in ifyangd's place",
                 line->words[0], object);
        else
            find(doctor, BROKEN, "shadow", line,
                 "this `%s` line shadows %s, so pollers get its values and not ours%s",
                 line->words[0], object, replacement(object));
        cure_drop_line(doctor, line);
        cure_restart_snmpd(doctor);
        return wins;
    }
    return false;
}

bool is_taken(const struct doctor *doctor, const struct mib_subtree *subtree)
{
    struct name root = name_of_subtree(subtree);

    LINES_FOREACH(line, &doctor->conf, CLAIMS) {
        struct claim claim = claim_of(line);

        if (text_equal(claim.context, doctor->context) && name_holds(&root, &claim.name))
            return true;
    }
    return false;
}

void check_shadows(struct doctor *doctor)
{
    LINES_FOREACH(line, &doctor->conf, CLAIMS) {
        struct claim claim = claim_of(line);

        if (text_equal(claim.context, doctor->context))
            doctor->is_shadowed |= check_line(doctor, line, &claim);
    }
    if (!doctor->is_shadowed && conf_is_whole(&doctor->conf))
        find(doctor, FINE, "shadow", NULL, "no line shadows our objects");
}
