#include "kernel/inventory.h"

#include <errno.h>
#include <linux/neighbour.h>
#include <linux/nexthop.h>
#include <string.h>

#include "kernel/parse.h"
#include "kernel/private.h"
#include "kernel/procfs.h"
#include "util/alloc.h"

/* A dump can miss items while others come and go. If they never stop, the last one has to do. */
#define ATTEMPTS 5

struct inventory_key {
    uint64_t key;
    size_t position;
};

struct link_collector {
    struct inventory *inventory;
    uint64_t owner;
};

/* A link starts with its index. */
static int compare_indexes(const void *a, const void *b)
{
    return COMPARE(*(const int *)a, *(const int *)b);
}

void inventory_clear(struct inventory *inventory)
{
    free(inventory->links);
    free(inventory->objects);
    free(inventory->keys);
    buf_free(&inventory->messages);
    *inventory = (struct inventory){ 0 };
}

struct nlmsghdr *inventory_message(const struct inventory *inventory,
                                   const struct inventory_object *object)
{
    return (void *)(inventory->messages.data + object->at);
}

static struct inventory_object *append(struct inventory *inventory, struct inventory_object object,
                                       const struct nlmsghdr *message)
{
    struct inventory_object *added = APPEND(inventory->objects, inventory->count);

    *added = object;
    added->at = inventory->messages.length;
    buf_add(&inventory->messages, message, NLMSG_ALIGN(message->nlmsg_len));
    free(inventory->keys);
    inventory->keys = NULL;
    return added;
}

struct inventory_object *inventory_add(struct inventory *inventory, struct nlmsghdr *message)
{
    struct inventory_object object = { .listed = (uint32_t)(clock_now() / SECOND) };
    struct object_id id;

    if (!object_identify(message, &id))
        return NULL;
    object.key = id.key;
    object.value = id.value;
    /* The kernel lists the routes to one destination in a row. */
    object.follows =
        inventory->count && id.destination && id.destination == inventory->last_destination;
    if (object.follows)
        inventory->objects[inventory->count - 1].leads =
            !inventory->objects[inventory->count - 1].follows;
    inventory->last_destination = id.destination;
    return append(inventory, object, message);
}

struct inventory_object *inventory_copy(struct inventory *inventory, const struct inventory *source,
                                        const struct inventory_object *object)
{
    return append(inventory, *object, inventory_message(source, object));
}

static void take_link(struct nlmsghdr *message, void *context)
{
    const struct link_collector *collector = context;
    struct link_report report;

    if (!parse_link(message, collector->owner, &report))
        return;
    report.info.kind = NULL;
    APPEND(collector->inventory->links, collector->inventory->link_count)->was = report.info;
}

bool inventory_take_links(struct inventory *inventory, struct kernel *kernel, struct error *error)
{
    struct link_collector collector = { inventory, kernel->owner };
    int result = -EINTR;

    if (inventory->has_links)
        return true;
    for (int attempt = 0; result == -EINTR && attempt < ATTEMPTS; attempt++) {
        inventory->link_count = 0;
        result = link_dump(kernel->requests, -1, take_link, &collector);
    }
    sort_array(inventory->links, inventory->link_count, sizeof *inventory->links, compare_indexes);
    inventory->has_links = result == 0 || result == -EINTR;
    return inventory->has_links || error_system(error, -result, "cannot list the kernel's links");
}

static void take_object(struct nlmsghdr *message, void *context)
{
    inventory_add(context, message);
}

struct dump {
    int type;
    unsigned header_size;
    union {
        struct ndmsg neighbour;
        struct rtmsg route;
    } header;
};

/* A kernel may lack IPv6 or nexthop objects. It then refuses, or lists all the families it has. */
static bool take_dump(struct inventory *inventory, struct kernel *kernel, const struct dump *dump,
                      struct error *error)
{
    size_t count = inventory->count;
    size_t length = inventory->messages.length;
    int result = -EINTR;

    for (int attempt = 0; result == -EINTR && attempt < ATTEMPTS; attempt++) {
        inventory->count = count;
        buf_truncate(&inventory->messages, length);
        result =
            netlink_call(kernel->requests,
                         netlink_request(dump->type, NLM_F_DUMP, &dump->header, dump->header_size),
                         take_object, inventory, NULL);
    }
    return result == 0 || result == -EINTR || result == -EOPNOTSUPP ||
           error_system(error, -result, "cannot list the kernel's addresses and routes");
}

void inventory_list_subnets(const struct inventory *inventory, struct keys *subnets)
{
    for (size_t i = 0; i < inventory->count; i++) {
        struct nlmsghdr *message = inventory_message(inventory, &inventory->objects[i]);

        if (object_stage(message) < STAGE_ON_LINK)
            keys_add(subnets, object_subnet(message));
    }
}

static void find_routes_of_addresses(struct inventory *inventory)
{
    struct keys subnets = { 0 };

    inventory_list_subnets(inventory, &subnets);
    for (size_t i = 0; i < inventory->count; i++) {
        struct nlmsghdr *message = inventory_message(inventory, &inventory->objects[i]);

        inventory->objects[i].of_address =
            message->nlmsg_type == RTM_NEWROUTE && keys_have(&subnets, object_subnet(message));
    }
    keys_clear(&subnets);
}

bool inventory_take(struct inventory *inventory, struct kernel *kernel, struct error *error)
{
    static const struct dump dumps[] = {
        { .type = RTM_GETADDR, sizeof(struct ifaddrmsg) },
        { .type = RTM_GETNEIGH, sizeof(struct ndmsg) },
        { RTM_GETNEIGH, sizeof(struct ndmsg), .header.neighbour.ndm_flags = NTF_PROXY },
        { .type = RTM_GETNEXTHOP, sizeof(struct nhmsg) },
        { RTM_GETROUTE, sizeof(struct rtmsg), .header.route.rtm_family = AF_INET },
        { RTM_GETROUTE, sizeof(struct rtmsg), .header.route.rtm_family = AF_INET6 },
    };
    bool ok = inventory_take_links(inventory, kernel, error);

    if (inventory->has_objects)
        return ok;
    for (size_t i = 0; ok && i < COUNT_OF(dumps); i++)
        ok = take_dump(inventory, kernel, &dumps[i], error);
    inventory->vrrp = procfs_has_vrrp_socket();
    inventory->has_objects = ok;
    if (!ok)
        inventory->count = 0;
    find_routes_of_addresses(inventory);
    return ok;
}

const struct inventory_object *inventory_find(struct inventory *inventory, uint64_t key)
{
    const struct inventory_key *found;

    if (!inventory->keys) {
        inventory->keys = xcalloc(inventory->count + 1, sizeof *inventory->keys);
        for (size_t i = 0; i < inventory->count; i++)
            inventory->keys[i] = (struct inventory_key){ inventory->objects[i].key, i };
        sort_array(inventory->keys, inventory->count, sizeof *inventory->keys, keys_compare);
    }
    found = search_array(&key, inventory->keys, inventory->count, sizeof *found, keys_compare);
    return found ? &inventory->objects[found->position] : NULL;
}

struct inventory_link *inventory_find_link(const struct inventory *inventory, int index)
{
    return search_array(&index, inventory->links, inventory->link_count, sizeof *inventory->links,
                        compare_indexes);
}

const struct link_info *inventory_lookup(const void *inventory, int index)
{
    const struct inventory_link *link = inventory_find_link(inventory, index);

    return link ? &link->was : NULL;
}

bool inventory_link_was_changed(const struct inventory_link *link)
{
    const struct link_info *a = &link->was;
    const struct link_info *b = &link->became;

    return !b->index || a->admin_up != b->admin_up || a->master != b->master || a->mtu != b->mtu ||
           memcmp(&a->address, &b->address, sizeof a->address) != 0;
}

void inventory_merge(struct inventory *earlier, const struct inventory *later)
{
    struct inventory news = { 0 };

    for (size_t i = 0; i < later->link_count; i++) {
        struct inventory_link *known = inventory_find_link(earlier, later->links[i].was.index);

        if (known)
            known->became = later->links[i].became;
        else
            *APPEND(news.links, news.link_count) = later->links[i];
    }
    for (size_t i = 0; i < later->count; i++) {
        const struct inventory_object *object = &later->objects[i];
        const struct inventory_object *known = inventory_find(earlier, object->key);

        if (!known) {
            inventory_copy(&news, later, object);
        } else if (known->watched) {
            earlier->objects[known - earlier->objects].watched = object->watched;
            earlier->objects[known - earlier->objects].changed = object->changed;
        }
    }
    for (size_t i = 0; i < news.link_count; i++)
        *APPEND(earlier->links, earlier->link_count) = news.links[i];
    for (size_t i = 0; i < news.count; i++)
        inventory_copy(earlier, &news, &news.objects[i]);
    sort_array(earlier->links, earlier->link_count, sizeof *earlier->links, compare_indexes);
    earlier->vrrp |= later->vrrp;
    inventory_clear(&news);
}

void inventory_write(const struct inventory *inventory, struct buf *out)
{
    buf_add(out, inventory, sizeof *inventory);
    buf_add(out, inventory->links, inventory->link_count * sizeof *inventory->links);
    buf_add(out, inventory->objects, inventory->count * sizeof *inventory->objects);
    buf_add(out, inventory->messages.data, inventory->messages.length);
}

static bool has_whole_messages(const struct inventory *inventory)
{
    for (size_t i = 0; i < inventory->count; i++) {
        const struct inventory_object *object = &inventory->objects[i];
        struct object_id id;

        if (object->at % NLMSG_ALIGNTO || object->at >= inventory->messages.length ||
            !nlmsg_ok(inventory_message(inventory, object),
                      (int)(inventory->messages.length - object->at)) ||
            !object_identify(inventory_message(inventory, object), &id))
            return false;
    }
    return true;
}

bool inventory_read(struct inventory *inventory, const char *data, size_t length)
{
    struct inventory sizes;

    if (length < sizeof sizes)
        return false;
    memcpy(&sizes, data, sizeof sizes);
    if (sizes.link_count > length || sizes.count > length || sizes.messages.length > length ||
        length != sizeof sizes + sizes.link_count * sizeof *sizes.links +
                      sizes.count * sizeof *sizes.objects + sizes.messages.length)
        return false;
    *inventory = (struct inventory){ .has_links = sizes.has_links,
                                     .has_objects = sizes.has_objects,
                                     .vrrp = sizes.vrrp };
    data += sizeof sizes;
    for (; inventory->link_count < sizes.link_count; data += sizeof *sizes.links)
        memcpy(APPEND(inventory->links, inventory->link_count), data, sizeof *sizes.links);
    for (; inventory->count < sizes.count; data += sizeof *sizes.objects)
        memcpy(APPEND(inventory->objects, inventory->count), data, sizeof *sizes.objects);
    buf_add(&inventory->messages, data, sizes.messages.length);
    if (has_whole_messages(inventory))
        return true;
    inventory_clear(inventory);
    return false;
}
