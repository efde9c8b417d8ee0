#include "store/fdb.h"

#include <string.h>

#include "util/alloc.h"

/* How far the owner of an address is from a port that has it. */
enum distance { THE_HOST, A_GUEST, OUTSIDE, BEHIND_ANOTHER_BRIDGE };

static enum distance distance(const struct fdb_entry *entry)
{
    if (entry->type == FDB_LOCAL)
        return THE_HOST;
    return entry->port->next_bridge ? BEHIND_ANOTHER_BRIDGE
           : entry->port->is_guest  ? A_GUEST
                                    : OUTSIDE;
}

static int compare_by_address(const void *left, const void *right)
{
    const struct fdb_entry *a = left;
    const struct fdb_entry *b = right;
    int order = memcmp(a->address, b->address, MAC_SIZE);

    order = order ? order : COMPARE(distance(a), distance(b));
    order = order ? order : COMPARE(a->index, b->index);
    return order ? order : COMPARE(a->vlan, b->vlan);
}

static int compare_by_vlan(const void *left, const void *right)
{
    const struct fdb_entry *a = left;
    const struct fdb_entry *b = right;

    return a->vlan != b->vlan ? COMPARE(a->vlan, b->vlan) : compare_by_address(a, b);
}

/* An entry without a VLAN has no effect in a bridge that filters, nor has one with a VLAN
 * otherwise. */
static bool is_in_effect(const struct fdb_entry *entry)
{
    if (entry->type == FDB_LOCAL)
        return true;
    return entry->port && entry->vlan <= MAX_VLAN_ID &&
           entry->port->bridge->vlan_filtering == (entry->vlan != 0);
}

static void keep_those_in_effect(struct fdb *fdb)
{
    size_t kept = 0;

    for (size_t i = 0; i < fdb->count; i++) {
        if (is_in_effect(&fdb->entries[i]))
            fdb->entries[kept++] = fdb->entries[i];
    }
    fdb->count = kept;
}

/*
 * A bridge that filters knows the VLAN of a guest's address, and the firewall bridge behind its
 * port knows the guest's tap. This adds an entry with both, and returns whether there was any.
 */
static bool add_with_vlans_from_outside(const struct fdb_entry *entry, const struct fdb_entry *end,
                                        struct fdb *merged)
{
    size_t before = merged->count;

    for (const struct fdb_entry *other = entry + 1; other < end; other++) {
        struct fdb_entry both = *entry;

        both.vlan = other->vlan;
        if (other->vlan && other->port->next_bridge == entry->port->master)
            *APPEND(merged->entries, merged->count) = both;
    }
    return merged->count > before;
}

/* The entries of one address, the nearest first. Those behind another bridge count only if there
 * are no others. */
static void merge_address(const struct fdb_entry *first, const struct fdb_entry *end,
                          struct fdb *merged)
{
    for (const struct fdb_entry *entry = first; entry < end; entry++) {
        if (entry != first && distance(entry) == BEHIND_ANOTHER_BRIDGE)
            return;
        if (entry->vlan) {
            *APPEND(merged->entries, merged->count) = *entry;
        } else if (!add_with_vlans_from_outside(entry, end, merged)) {
            *APPEND(merged->entries, merged->count) = *entry;
            merged->entries[merged->count - 1].vlan = entry->port->bridge->vlan;
        }
    }
}

/* A hidden port goes only now, so that its addresses do not lead to one that is further away. */
static void keep_first_of_each(struct fdb *fdb)
{
    struct fdb_entry previous = { 0 };
    size_t kept = 0;

    for (size_t i = 0; i < fdb->count; i++) {
        struct fdb_entry entry = fdb->entries[i];

        if (entry.port->number &&
            (entry.vlan != previous.vlan || memcmp(entry.address, previous.address, MAC_SIZE) != 0))
            fdb->entries[kept++] = entry;
        previous = entry;
    }
    fdb->count = kept;
}

void fdb_merge(struct fdb *fdb, struct fdb *nearest)
{
    struct fdb merged = { 0 };

    keep_those_in_effect(fdb);
    sort_array(fdb->entries, fdb->count, sizeof *fdb->entries, compare_by_address);
    for (size_t first = 0, end = 0; first < fdb->count; first = end) {
        size_t start = merged.count;

        while (end < fdb->count &&
               memcmp(fdb->entries[end].address, fdb->entries[first].address, MAC_SIZE) == 0)
            end++;
        if (fdb->entries[first].type == FDB_LOCAL)
            continue; /* an NMS would take the host's own address for a station on that port */
        merge_address(&fdb->entries[first], &fdb->entries[end], &merged);
        if (merged.entries[start].port->number)
            *APPEND(nearest->entries, nearest->count) = merged.entries[start];
    }
    sort_array(merged.entries, merged.count, sizeof *merged.entries, compare_by_vlan);
    keep_first_of_each(&merged);
    free(fdb->entries);
    *fdb = merged;
}

static int compare_to_entry(const void *address, const void *entry)
{
    return memcmp(address, ((const struct fdb_entry *)entry)->address, MAC_SIZE);
}

const struct fdb_entry *fdb_find(const struct fdb *nearest, const uint8_t address[MAC_SIZE])
{
    return search_array(address, nearest->entries, nearest->count, sizeof *nearest->entries,
                        compare_to_entry);
}
