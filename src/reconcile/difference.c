#include "reconcile/difference.h"

#include "util/hash.h"

struct scope {
    const struct inventory *before;
    bool *links;          /* for each of its links */
    struct keys sources;  /* the addresses that have gone from those */
    struct keys nexthops; /* on those links, and the groups of such */
};

static bool *flag_of(const struct scope *scope, int index)
{
    const struct inventory_link *link = inventory_find_link(scope->before, index);

    return link ? &scope->links[link - scope->before->links] : NULL;
}

static bool has_link(const struct scope *scope, int index)
{
    const bool *flag = flag_of(scope, index);

    return flag && *flag;
}

/* Returns whether that was new. */
static bool add_link(const struct scope *scope, int index)
{
    bool *flag = flag_of(scope, index);

    return flag && !*flag && (*flag = true);
}

/* A step that creates a link knows only its name. */
static void add_stepped(const struct scope *scope, const struct step *steps, size_t count)
{
    struct keys names = { 0 };

    for (size_t i = 0; i < count; i++) {
        keys_add(&names, hash_text(steps[i].before.name));
        add_link(scope, steps[i].before.index);
        add_link(scope, steps[i].master);
    }
    for (size_t i = 0; i < scope->before->link_count; i++)
        scope->links[i] |= keys_have(&names, hash_text(scope->before->links[i].was.name));
    keys_clear(&names);
}

static void add_uppers(const struct scope *scope)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < scope->before->link_count; i++) {
            const struct link_info *link = &scope->before->links[i].was;

            grew |= has_link(scope, link->parent) && add_link(scope, link->index);
            grew |= scope->links[i] && add_link(scope, link->master);
        }
    }
}

bool difference_has_fallen(const struct inventory_link *link)
{
    return (link->was.carrier && !link->became.carrier) ||
           (!link->was.master && link->became.master);
}

/* Of any other link only a lost carrier counts, such as that of a veth's peer. */
static void compare_links(const struct scope *scope, const struct inventory *after,
                          struct inventory *difference)
{
    for (size_t i = 0; i < scope->before->link_count; i++) {
        const struct link_info *was = &scope->before->links[i].was;
        const struct link_info *now = inventory_lookup(after, was->index);
        struct inventory_link link = { *was, *was };

        if (scope->links[i])
            link.became = now ? *now : (struct link_info){ 0 };
        else if (now && now->admin_up)
            link.became.carrier &= now->carrier;
        if (inventory_link_was_changed(&link) || link.became.carrier != was->carrier)
            *APPEND(difference->links, difference->link_count) = link;
    }
}

static bool has_object(struct scope *scope, struct nlmsghdr *message)
{
    int32_t *links[OBJECT_MAX_LINKS];
    size_t count = object_links(message, links);
    struct ip source;

    for (size_t i = 0; i < count; i++) {
        if (has_link(scope, *links[i]))
            return true;
    }
    return object_uses_nexthop(message, &scope->nexthops) ||
           (object_source(message, &source) &&
            keys_have(&scope->sources, object_key(0, &source, 0)));
}

static void add_nexthops(struct scope *scope)
{
    struct keys found = { 0 };

    for (size_t i = 0; i < scope->before->count; i++) {
        struct nlmsghdr *message = inventory_message(scope->before, &scope->before->objects[i]);

        if (object_nexthop_id(message) && has_object(scope, message))
            keys_add(&found, object_nexthop_id(message));
    }
    keys_clear(&scope->nexthops);
    scope->nexthops = found;
}

/*
 * An IPv4 address that goes from a link that stays was withdrawn by another program, as keepalived
 * does the moment that the link is down. So it is only watched.
 */
static void compare_objects(struct scope *scope, struct inventory *after, bool watches,
                            struct inventory *difference)
{
    const struct inventory *before = scope->before;

    for (size_t i = 0; i < before->count; i++) {
        const struct inventory_object *object = &before->objects[i];
        const struct inventory_object *now = inventory_find(after, object->key);
        struct nlmsghdr *message = inventory_message(before, object);
        bool is_lost = !now || now->value != object->value;
        struct found_address found;

        if ((!is_lost && !watches) || !has_object(scope, message))
            continue;
        if (is_lost && object_address(message, &found)) {
            keys_add(&scope->sources, object_key(0, &found.address.ip, 0));
            is_lost = found.address.ip.family == IPV6 || !inventory_lookup(after, found.index);
        }
        if (is_lost)
            inventory_copy(difference, before, object)->changed = now;
        else if (watches)
            inventory_copy(difference, before, object)->watched = true;
    }
}

void difference_find(const struct step *steps, size_t count, const struct inventory *before,
                     struct inventory *after, struct inventory *difference)
{
    struct scope scope = { before, .links = xcalloc(before->link_count, sizeof(bool)) };
    bool any_fell = false;

    add_stepped(&scope, steps, count);
    add_uppers(&scope);
    compare_links(&scope, after, difference);
    for (size_t i = 0; i < difference->link_count; i++) {
        any_fell |= difference_has_fallen(&difference->links[i]);
        add_link(&scope, difference->links[i].was.index);
    }
    add_uppers(&scope);
    add_nexthops(&scope);
    add_nexthops(&scope); /* now with their groups */
    compare_objects(&scope, after, any_fell, difference);
    difference->vrrp = before->vrrp;
    free(scope.links);
    keys_clear(&scope.sources);
    keys_clear(&scope.nexthops);
}
