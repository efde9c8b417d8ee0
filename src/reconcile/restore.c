#include "reconcile/restore.h"

#include <linux/if_addr.h>
#include <string.h>

#include "util/alloc.h"

#define HEARTBEAT_EVERY 4096

/* What has been learnt about one of the links that are there now. */
struct link_facts {
    bool asked;
    struct manager manager;
    bool awaited; /* it is in the list of links that the postponed objects wait for */
};

struct restoring {
    struct host *host;
    const struct inventory *losses;
    struct inventory *now;
    enum restore_purpose purpose;
    struct postponed *postponed;

    int *successors;          /* for each link of `losses`: its index now, or 0 */
    struct link_facts *facts; /* for each link of `now` */
    struct inventory wanted;
    char **refusals;     /* for each of `wanted`: the kernel's reason, or NULL */
    struct keys sources; /* of the IPv6 routes among them */
    struct keys subnets; /* of the addresses that are there or wanted */
};

/* A link_lookup_fn that also knows the links that have gone. */
static const struct link_info *any_link(const void *context, int index)
{
    const struct restoring *restoring = context;
    const struct link_info *link = inventory_lookup(restoring->now, index);

    return link ? link : inventory_lookup(restoring->losses, index);
}

static void note(const struct restoring *restoring, enum note_kind kind, struct nlmsghdr *message,
                 const char *verdict, const char *detail)
{
    struct buf name = { 0 };

    if (notes_skip(&restoring->host->notes, kind))
        return;
    object_describe(message, any_link, restoring, &name);
    notes_add(&restoring->host->notes, kind, "%s %s%s", name.data, verdict, detail);
    buf_free(&name);
}

static struct link_facts *facts_of(const struct restoring *restoring, int index)
{
    const struct inventory_link *link = inventory_find_link(restoring->now, index);
    struct link_facts *facts = link ? &restoring->facts[link - restoring->now->links] : NULL;

    if (facts && !facts->asked)
        *facts = (struct link_facts){ true, managers_find(&restoring->host->managers, &link->was),
                                      false };
    return facts;
}

static int find_successor(const struct restoring *restoring, const struct link_info *was)
{
    struct link_report found;

    if (inventory_lookup(restoring->now, was->index))
        return was->index;
    return was->ours && kernel_find(restoring->host->kernel, was->name, &found) && found.info.ours
               ? found.info.index
               : 0;
}

static void await_link(const struct restoring *restoring, int index)
{
    struct link_facts *facts = facts_of(restoring, index);

    if (!facts->awaited)
        *APPEND(restoring->postponed->links, restoring->postponed->link_count) = index;
    facts->awaited = true;
}

static void match_links(struct restoring *restoring)
{
    const struct inventory *losses = restoring->losses;

    restoring->successors = xcalloc(losses->link_count, sizeof *restoring->successors);
    restoring->facts = xcalloc(restoring->now->link_count, sizeof *restoring->facts);
    for (size_t i = 0; i < losses->link_count; i++) {
        const struct inventory_link *link = &losses->links[i];
        int index = restoring->successors[i] = find_successor(restoring, &link->was);
        const struct link_info *now = inventory_lookup(restoring->now, index);

        if (restoring->purpose == RESTORE_REBUILD && link->became.index &&
            link->became.master != link->was.master)
            restoring->successors[i] = 0;
        if (now && now->admin_up && link->was.carrier && !link->became.carrier &&
            facts_of(restoring, index)->manager.follows_carrier)
            await_link(restoring, index);
    }
}

/* Where an object stands once it has been moved to the links that are there now. */
struct placement {
    bool link_missing;   /* none of its links is there; or if the change stands, one is not */
    const char *manager; /* that configures one of its links whenever that comes up; or NULL */
    bool manager_first;  /* and has yet to do so */
};

static struct placement place(const struct restoring *restoring, struct nlmsghdr *message)
{
    int32_t *links[OBJECT_MAX_LINKS];
    size_t count = object_links(message, links);
    struct placement placement = { 0 };
    size_t usable = 0;

    for (size_t i = 0; i < count; i++) {
        const struct inventory_link *lost = inventory_find_link(restoring->losses, *links[i]);
        int index = lost ? restoring->successors[lost - restoring->losses->links] : *links[i];
        const struct link_facts *facts = facts_of(restoring, index);

        if (!facts)
            continue;
        usable +=
            count == 1 || index == *links[i] || inventory_lookup(restoring->now, index)->admin_up;
        *links[i] = index;
        if (!facts->manager.follows_carrier)
            continue;
        placement.manager = facts->manager.name;
        placement.manager_first |= restoring->purpose == RESTORE_LAST_TRY
                                       ? !inventory_lookup(restoring->now, index)->carrier
                                       : facts->awaited;
    }
    placement.link_missing = count && usable < (restoring->purpose == RESTORE_REBUILD ? count : 1);
    return placement;
}

static bool is_configured(const struct restoring *restoring, struct nlmsghdr *message)
{
    int32_t *links[OBJECT_MAX_LINKS];
    const struct link_info *link =
        object_links(message, links) ? any_link(restoring, *links[0]) : NULL;
    const struct config_entry *entry =
        link ? config_find(restoring->host->store->config, link->name) : NULL;
    struct found_address found;
    struct ip ip;

    if (!entry)
        return false;
    return object_address(message, &found)
               ? ip_config_has_address(entry->ip, &found.address)
               : object_neighbour(message, &ip) && ip_config_neighbour(entry->ip, &ip);
}

/*
 * The kernel does not mark a virtual address, so this goes by how VRRP daemons add theirs. If one
 * came back while its router is a backup, two hosts would answer for it.
 */
static bool may_be_virtual(const struct restoring *restoring, struct nlmsghdr *message)
{
    struct found_address found;

    if (!restoring->losses->vrrp || !object_address(message, &found) || found.expires ||
        is_configured(restoring, message))
        return false;
    return found.address.ip.family == IPV6 ? found.flags & IFA_F_NODAD
                                           : found.secondary || found.address.prefix_length == 32;
}

/* Who decides by itself whether the object comes back; or NULL. */
static const char *live_owner(const struct restoring *restoring, struct nlmsghdr *message,
                              struct placement placement)
{
    switch (object_origin(message)) {
    case FROM_ADVERTISEMENT:
        return "the next router advertisement";
    case FROM_DAEMON:
        return "the daemon that added it";
    case FROM_LEASE:
        return placement.manager;
    default:
        return may_be_virtual(restoring, message) ? "the VRRP daemon, if it is a virtual address"
                                                  : NULL;
    }
}

static uint32_t age_of(const struct inventory_object *object)
{
    return (uint32_t)(clock_now() / SECOND) - object->listed;
}

static void keep(struct inventory *inventory, struct nlmsghdr *message,
                 const struct inventory_object *like, bool changed)
{
    struct inventory_object *object = inventory_add(inventory, message);

    object->listed = like->listed;
    object->leads = like->leads;
    object->follows = like->follows;
    object->of_address = like->of_address;
    object->changed = changed;
    object->watched = like->watched;
}

/* For an object that is there, notes what it has lost of its rank. Returns whether that is all. */
static bool check_rank(const struct restoring *restoring, struct nlmsghdr *message,
                       const struct inventory_object *object, const struct inventory_object *found)
{
    struct found_address address;

    if (object_address(message, &address)) {
        if (!address.secondary && found->value != object->value)
            note(restoring, NOTE_LOSS, message, "is back as a secondary address, ",
                 "so another address of its subnet is now the default source");
        return true;
    }
    if (found->value != object->value)
        return false;
    if (object->leads && found->follows)
        note(restoring, NOTE_LOSS, message, "is back, ",
             "but another route to that destination now comes before it");
    return true;
}

/* A manager may remove others' addresses when the link comes up, so its link is looked at later. */
static void check_watched(struct restoring *restoring, const struct inventory_object *object,
                          struct nlmsghdr *message, struct placement placement, bool found)
{
    if (placement.link_missing || object->of_address || is_configured(restoring, message) ||
        (placement.manager && object_origin(message) == FROM_LEASE))
        return;
    if (placement.manager_first && restoring->purpose != RESTORE_LAST_TRY)
        keep(&restoring->postponed->objects, message, object, false);
    else if (!found)
        note(restoring, NOTE_REMARK, message,
             "was removed by another program after the link went down, ", "and is not put back");
}

/* It goes unnamed where its address or its link does not come back, since that is named. */
static void follow_address(struct restoring *restoring, const struct inventory_object *object,
                           struct nlmsghdr *message, struct placement placement)
{
    int32_t *links[OBJECT_MAX_LINKS];

    object_links(message, links);
    if (placement.link_missing || !inventory_lookup(restoring->now, *links[0])->admin_up)
        return;
    if (placement.manager_first && restoring->purpose != RESTORE_LAST_TRY)
        keep(&restoring->postponed->objects, message, object, false);
    else if (keys_have(&restoring->subnets, object_subnet(message)))
        keep(&restoring->wanted, message, object, false);
}

/* `message` is a copy of the object's, which this may change. */
static void sort_out(struct restoring *restoring, struct inventory_object object,
                     struct nlmsghdr *message)
{
    struct placement placement = place(restoring, message);
    const struct inventory_object *found;
    const char *owner;
    struct object_id id;

    object_identify(message, &id);
    object.value = id.value;
    found = inventory_find(restoring->now, id.key);
    if (object.watched) {
        check_watched(restoring, &object, message, placement, found);
        return;
    }
    if ((found && check_rank(restoring, message, &object, found)) ||
        object_has_expired(message, age_of(&object)))
        return;
    if (object.of_address) {
        follow_address(restoring, &object, message, placement);
        return;
    }
    owner = live_owner(restoring, message, placement);
    if (placement.link_missing) {
        if (!is_configured(restoring, message))
            note(restoring, owner ? NOTE_REMARK : NOTE_LOSS, message,
                 found ? "has lost a hop with its link, " : "went with its link, ",
                 "and was not in the configuration");
    } else if (owner) {
        note(restoring, NOTE_REMARK, message, "is left to ", owner);
    } else if (found && !object.changed) {
        note(restoring, NOTE_REMARK, message, "has been replaced by another program, ",
             "and is left as that made it");
    } else if (placement.manager_first && restoring->purpose == RESTORE_LAST_TRY) {
        note(restoring, NOTE_LOSS, message, "is lost, ", "since its link has no carrier");
    } else if (placement.manager_first) {
        if (is_configured(restoring, message))
            return; /* watch.c applies it in its turn, unless an edit has removed it by then */
        note(restoring, NOTE_REMARK, message, "is put back after the link is configured by ",
             placement.manager);
        keep(&restoring->postponed->objects, message, &object, object.changed);
    } else if (found && found->follows && object_stage(message) == STAGE_ON_LINK) {
        note(restoring, NOTE_LOSS, message, "has changed, ",
             "and the kernel would replace another route in its place");
    } else {
        keep(&restoring->wanted, message, &object, found);
    }
}

static void list_sources(struct restoring *restoring)
{
    const struct inventory *wanted = &restoring->wanted;
    struct ip source;

    for (size_t i = 0; i < wanted->count; i++) {
        if (object_source(inventory_message(wanted, &wanted->objects[i]), &source) &&
            source.family == IPV6)
            keys_add(&restoring->sources, object_key(0, &source, 0));
    }
}

static void put_back(struct restoring *restoring, size_t position)
{
    const struct inventory_object *object = &restoring->wanted.objects[position];
    struct nlmsghdr *message = inventory_message(&restoring->wanted, object);
    struct object_options options = { age_of(object), object->changed, object->leads,
                                      .lookup = inventory_lookup, .context = restoring->now };
    struct found_address found;
    struct error error;

    /* No route can have an IPv6 source that is being checked for duplicates, as this has been. */
    options.skip_dad = object_address(message, &found) &&
                       keys_have(&restoring->sources, object_key(0, &found.address.ip, 0));
    if (position % HEARTBEAT_EVERY == 0)
        host_send_heartbeat(restoring->host);
    free(restoring->refusals[position]);
    restoring->refusals[position] =
        kernel_add_object(restoring->host->kernel, message, options, &error)
            ? NULL
            : xstrdup(error.message);
}

static void put_all_back(struct restoring *restoring)
{
    const struct inventory *wanted = &restoring->wanted;

    list_sources(restoring);
    for (enum object_stage stage = 0; stage < STAGES; stage++) {
        for (size_t i = 0; i < wanted->count; i++) {
            /* The kernel lists the newest IPv6 address first, and prefers it as a source. */
            size_t position = stage == STAGE_IPV6_ADDRESS ? wanted->count - 1 - i : i;

            if (object_stage(inventory_message(wanted, &wanted->objects[position])) == stage)
                put_back(restoring, position);
        }
    }
    /* The way to a gateway may itself be a route of the last stage. */
    for (size_t i = 0; i < wanted->count; i++) {
        if (restoring->refusals[i])
            put_back(restoring, i);
    }
}

static bool lacks_a_hop(const struct restoring *restoring, struct nlmsghdr *message)
{
    int32_t *links[OBJECT_MAX_LINKS];
    size_t count = object_links(message, links);
    bool lacks = false;

    for (size_t i = 0; count > 1 && i < count; i++) {
        const struct link_info *link = inventory_lookup(restoring->now, *links[i]);

        lacks |= !link || !link->admin_up;
    }
    return lacks;
}

/*
 * A link takes a while to get its carrier back, and an IPv6 address to be checked for duplicates.
 * Until then the kernel refuses what needs them.
 */
static void await_carriers(const struct restoring *restoring)
{
    const struct inventory *wanted = &restoring->wanted;

    for (size_t i = 0; restoring->purpose != RESTORE_LAST_TRY && i < wanted->count; i++) {
        struct nlmsghdr *message = inventory_message(wanted, &wanted->objects[i]);
        int32_t *links[OBJECT_MAX_LINKS];
        struct ip source;
        bool has_source = restoring->purpose == RESTORE_UNDO && object_source(message, &source) &&
                          source.family == IPV6;

        if (!restoring->refusals[i])
            continue;
        for (size_t count = object_links(message, links); count--;) {
            const struct link_info *link = inventory_lookup(restoring->now, *links[count]);

            if (link && link->admin_up && (has_source || !link->carrier))
                await_link(restoring, link->index);
        }
    }
}

static void verify(struct restoring *restoring, struct inventory *result)
{
    const struct inventory *wanted = &restoring->wanted;

    for (size_t i = 0; i < wanted->count; i++) {
        const struct inventory_object *object = &wanted->objects[i];
        const struct inventory_object *found = inventory_find(result, object->key);
        struct nlmsghdr *message = inventory_message(wanted, object);
        const char *refusal = restoring->refusals[i];

        if (found && check_rank(restoring, message, object, found))
            continue;
        if (refusal && restoring->postponed->link_count) {
            note(restoring, NOTE_REMARK, message, "is tried again ", "once its link has recovered");
            keep(&restoring->postponed->objects, message, object, object->changed);
        } else if (refusal) {
            note(restoring, NOTE_LOSS, message, "is lost, since the kernel refuses it: ", refusal);
        } else if (lacks_a_hop(restoring, message)) {
            note(restoring, NOTE_LOSS, message, "is back without its hops on links that are down, ",
                 "since the kernel takes no such hop");
        } else {
            note(restoring, NOTE_LOSS, message, "was put back, ",
                 "but the kernel does not list it as it was");
        }
    }
}

static void restore_wanted(struct restoring *restoring)
{
    struct inventory result = { 0 };
    struct error error;

    restoring->refusals = xcalloc(restoring->wanted.count, sizeof *restoring->refusals);
    put_all_back(restoring);
    await_carriers(restoring);
    if (inventory_take(&result, restoring->host->kernel, &error))
        verify(restoring, &result);
    else
        notes_add(&restoring->host->notes, NOTE_LOSS, "the result is unchecked: %s", error.message);
    for (size_t i = 0; i < restoring->wanted.count; i++)
        free(restoring->refusals[i]);
    free(restoring->refusals);
    inventory_clear(&result);
}

static void sort_out_all(struct restoring *restoring, bool addresses)
{
    const struct inventory *losses = restoring->losses;
    struct buf copy = { 0 };

    for (size_t i = 0; i < losses->count; i++) {
        struct nlmsghdr *message = inventory_message(losses, &losses->objects[i]);

        if ((object_stage(message) < STAGE_ON_LINK) != addresses)
            continue;
        buf_truncate(&copy, 0);
        buf_add(&copy, message, NLMSG_ALIGN(message->nlmsg_len));
        sort_out(restoring, losses->objects[i], (void *)copy.data);
    }
    buf_free(&copy);
}

void restore_objects(struct host *host, const struct inventory *losses, struct inventory *now,
                     enum restore_purpose purpose, struct postponed *postponed)
{
    struct restoring restoring = { host, losses, now, purpose, .postponed = postponed };

    match_links(&restoring);
    sort_out_all(&restoring, true);
    inventory_list_subnets(now, &restoring.subnets);
    inventory_list_subnets(&restoring.wanted, &restoring.subnets);
    sort_out_all(&restoring, false);
    if (restoring.wanted.count)
        restore_wanted(&restoring);
    postponed->objects.vrrp = losses->vrrp;
    inventory_clear(&restoring.wanted);
    keys_clear(&restoring.sources);
    keys_clear(&restoring.subnets);
    free(restoring.facts);
    free(restoring.successors);
}
