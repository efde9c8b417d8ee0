/* Entries that have no effect, and links that need someone's attention. */
#include <string.h>

#include "doctor/doctor.h"
#include "util/text.h"

#define FLAPPING 3

typedef bool condition_fn(const json_t *item);
typedef void report_fn(struct doctor *doctor, const char *check, const json_t *item,
                       const char *name);

static bool always(const json_t *entry)
{
    return true;
}

static void report_unapplied(struct doctor *doctor, const char *check, const json_t *entry,
                             const char *name)
{
    find(doctor, ADVICE, check, NULL, "the entry %s does not apply in full: %s", name,
         member_text(entry, "reason"));
    cure_is_optional(doctor);
    if (!json_is_true(json_object_get(entry, "partly")))
        cure_configure(doctor, "unset", name, "    # if it is a mistake");
}

/* Storing what the link is now ends the drift, and cuts nobody off. */
static void report_admin_drift(struct doctor *doctor, const char *check, const json_t *drift,
                               const char *name)
{
    bool up = text_equal(member_text(drift, "actual"), "true");

    find(doctor, ADVICE, check, NULL,
         "%s is administratively %s, but ifyangd's next start will set it %s, as `enabled` says; "
         "to keep it as it is:",
         name, up ? "up" : "down", up ? "down" : "up");
    cure_configure(doctor, "set", name, up ? " enabled true" : " enabled false");
}

static void report_drift(struct doctor *doctor, const char *check, const json_t *drift,
                         const char *name)
{
    const char *leaf = member_text(drift, "leaf");
    bool has_cure = *leaf && !json_object_get(drift, "waits-for");
    struct buf words = { 0 };

    if (text_equal(leaf, "enabled")) {
        report_admin_drift(doctor, check, drift, name);
        return;
    }
    find(doctor, ADVICE, check, NULL, "%s has drifted: %s%s", name, member_text(drift, "message"),
         has_cure ? "; to apply it again:" : "");
    if (!has_cure)
        return;
    buf_printf(&words, " %s ", leaf);
    cure_quote(&words, member_text(drift, "configured"));
    cure_configure(doctor, "set", name, words.data);
    buf_free(&words);
}

static bool flaps(const json_t *link)
{
    return member_number(link, "recent-falls") >= FLAPPING;
}

static void report_flapping(struct doctor *doctor, const char *check, const json_t *link,
                            const char *name)
{
    find(doctor, ADVICE, check, NULL,
         "%s is flapping: it has gone down " NUMBER
         " times without five steady minutes; check its cable and its peer. To get fewer traps "
         "from it:",
         name, member_number(link, "recent-falls"));
    cure_add_setting(doctor, "trap-damping yes");
}

static bool is_idle_member(const json_t *link)
{
    return member_is_left_out(link) && text_equal(member_text(link, "oper-status"), "up");
}

static void report_member(struct doctor *doctor, const char *check, const json_t *link,
                          const char *name)
{
    find(doctor, ADVICE, check, NULL,
         "%s is up but outside the aggregate of %s; compare its LACP partner with the bond's", name,
         member_text(link, "master"));
    cure_configure(doctor, "show", name, "");
}

static size_t check_each(struct doctor *doctor, const char *check, const char *list,
                         condition_fn *condition, report_fn *report)
{
    size_t count = 0;
    const json_t *item;
    size_t i;

    json_array_foreach(json_object_get(doctor->show, list), i, item) {
        if (condition(item) && count++ < MAX_NAMED)
            report(doctor, check, item, member_text(item, "name"));
    }
    if (count > MAX_NAMED)
        find(doctor, ADVICE, check, NULL, "and %zu more like these", count - MAX_NAMED);
    return count;
}

void check_links(struct doctor *doctor)
{
    size_t count = check_each(doctor, "unapplied", "unapplied", always, report_unapplied);

    count += check_each(doctor, "drift", "drift", always, report_drift);
    count += check_each(doctor, "flapping", "interfaces", flaps, report_flapping);
    count += check_each(doctor, "lacp", "interfaces", is_idle_member, report_member);
    if (!count && doctor->show)
        find(doctor, FINE, "links", NULL,
             "the kernel has all that is configured, and no link is flapping");
}
