#include "reconcile/reach.h"

#include <string.h>

#include "util/alloc.h"

struct reach {
    const struct inventory *before;
    bool *links;        /* for each of its links */
    struct ip *sources; /* the addresses of those links, sorted */
    size_t source_count;
};

static bool *flag_of(const struct reach *reach, int index)
{
    const struct inventory_link *link = inventory_find_link(reach->before, index);

    return link ? &reach->links[link - reach->before->links] : NULL;
}

static bool has_link(const struct reach *reach, int index)
{
    const bool *flag = flag_of(reach, index);

    return flag && *flag;
}

/* Returns whether that was new. */
static bool add_link(const struct reach *reach, int index)
{
    bool *flag = flag_of(reach, index);

    return flag && !*flag && (*flag = true);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* A step that creates a link knows only its name. */
static void add_stepped(const struct reach *reach, const struct step *steps, size_t count)
{
    const char **names = xcalloc(count, sizeof *names);

    for (size_t i = 0; i < count; i++) {
        names[i] = steps[i].before.name;
        add_link(reach, steps[i].before.index);
        add_link(reach, steps[i].master);
    }
    sort_array(names, count, sizeof *names, compare_names);
    for (size_t i = 0; i < reach->before->link_count; i++) {
        const char *name = reach->before->links[i].was.name;

        reach->links[i] |= search_array(&name, names, count, sizeof *names, compare_names) != NULL;
    }
    free(names);
}

/* The kernel passes a link's state, MTU and MAC address on to its master and its children. */
static void add_uppers(const struct reach *reach)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < reach->before->link_count; i++) {
            const struct link_info *link = &reach->before->links[i].was;

            grew |= has_link(reach, link->parent) && add_link(reach, link->index);
            grew |= reach->links[i] && add_link(reach, link->master);
        }
    }
}

static void add_sources(struct reach *reach)
{
    const struct inventory *before = reach->before;
    struct found_address found;

    for (size_t i = 0; i < before->count; i++) {
        if (object_address(inventory_message(before, &before->objects[i]), &found) &&
            has_link(reach, found.index))
            *APPEND(reach->sources, reach->source_count) = found.address.ip;
    }
    sort_array(reach->sources, reach->source_count, sizeof *reach->sources, ip_compare);
}

/* Any other link can only have lost its carrier, as the peer of a veth does. */
static void limit_links(const struct reach *reach, struct inventory *difference)
{
    size_t kept = 0;

    for (size_t i = 0; i < difference->link_count; i++) {
        struct inventory_link link = difference->links[i];

        if (!has_link(reach, link.was.index)) {
            if (!link.was.carrier || link.became.carrier || !link.became.admin_up)
                continue;
            link.became = link.was;
            link.became.carrier = false;
        }
        difference->links[kept++] = link;
    }
    difference->link_count = kept;
}

static bool has_object(const struct reach *reach, const struct inventory *difference,
                       struct nlmsghdr *message)
{
    int32_t *links[OBJECT_MAX_LINKS];
    size_t count = object_links(message, links);
    struct ip source;

    for (size_t i = 0; i < count; i++) {
        if (has_link(reach, *links[i]) ||
            (inventory_find_link(difference, *links[i]) && object_needs_carrier(message)))
            return true;
    }
    return (!count && object_needs_carrier(message)) ||
           (object_source(message, &source) &&
            search_array(&source, reach->sources, reach->source_count, sizeof source, ip_compare));
}

void reach_limit(const struct step *steps, size_t count, const struct inventory *before,
                 struct inventory *difference)
{
    struct reach reach = { before, .links = xcalloc(before->link_count, sizeof(bool)) };
    size_t kept = 0;

    add_stepped(&reach, steps, count);
    add_uppers(&reach);
    add_sources(&reach);
    limit_links(&reach, difference);
    for (size_t i = 0; i < difference->count; i++) {
        if (has_object(&reach, difference, inventory_message(difference, &difference->objects[i])))
            difference->objects[kept++] = difference->objects[i];
    }
    difference->count = kept;
    free(reach.links);
    free(reach.sources);
}
