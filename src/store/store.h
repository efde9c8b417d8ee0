/*
 * The store: every interface row with its layers and its configuration. The kernel side writes to
 * it, both faces read it, and observers hear of each change. It does no I/O of its own.
 */
#ifndef IFYANG_STORE_STORE_H
#define IFYANG_STORE_STORE_H

#include <bsd/sys/queue.h>

#include "store/bonds.h"
#include "store/bridges.h"
#include "store/patterns.h"
#include "store/rcv_address.h"
#include "store/stack.h"

enum store_event_type {
    EVENT_ADDED,
    EVENT_REMOVED,    /* the row is still there, for the last time */
    EVENT_RENAMED,    /* `name` is the old name */
    EVENT_STATUS,     /* admin or oper status; `was` is the old oper status */
    EVENT_UPDATED,    /* anything else about the link may have changed */
    EVENT_CONFIGURED, /* the entry `name` was added, changed or removed; `link` may be NULL */
    EVENT_ADDRESS,    /* an IP address came or went; no value of ours changed */
};

struct address_change {
    struct ip ip;
    bool present;
    bool is_new;   /* it was just added, and is no temporary address that the kernel made */
    bool is_lease; /* it has a lifetime */
};

struct store_event {
    enum store_event_type type;
    struct link *link;
    const char *name;
    enum oper_status was;
    bool quiet; /* the link itself did not come or go: we only began or ceased to serve it */
    bool admin_changed;
    const struct address_change *address;
};

/* An observer may read the store but not change it, except for link->alarm. */
struct store_observer {
    void (*notify)(void *context, const struct store_event *event);
    void *context;
    SLIST_ENTRY(store_observer) next;
};

/* Hears of each change of a link that has or had this name, even if it is hidden. */
struct store_follower {
    void (*notify)(void *context, int index, const char *name,
                   const struct address_change *address); /* which is NULL unless it is about one */
    void *context;
};

/* Where the values that are fetched on demand come from. */
struct store_source {
    /* Answers through store_take_samples: before it returns if it can, or else later or never. */
    void (*sample)(void *context, enum sample_kind kind, struct link *const *links, size_t count);
    /* The same for the counters of all links, in one request; or NULL. */
    void (*dump_counters)(void *context);
    /* Calls rcv_address_add for each multicast address that some link has joined. */
    void (*list_multicast)(void *context, struct rcv_address_table *table);
    void *context;
};

/* Begins a reading unless one is under way. It answers through bridges_take_reading, later or
 * never. */
struct bridge_source {
    void (*read)(void *context, enum bridge_scope scope); /* or NULL */
    void *context;
};

/* Where a reader that goes from row to row will need the next fetch. */
struct scan {
    int next;
    size_t reach;
    instant when;
};

struct store {
    struct rows rows;
    struct stack stack;
    struct bonds bonds;
    struct bridges bridges;
    struct rcv_address_table rcv_addresses;
    struct config *config;
    const struct config *saved; /* what is on disk while `config` is on trial; otherwise NULL */

    const struct link_defaults *defaults;
    const struct filter *filter;
    struct rows hidden;        /* that the filter keeps from both faces; only `info` and `config` */
    struct pairs hidden_ports; /* (master, index) */
    instant max_age;           /* of sampled values */
    struct store_source source;
    struct bridge_source bridge_source;
    struct scan scans[SAMPLE_KINDS];
    int64_t unread_from; /* no link before this has a speed to be read; INT64_MAX if none has */
    instant layers_checked;
    instant events_since; /* every event that is still to come was made after this */
    bool has_32_bits;     /* the kernel's counters may have only 32 bits */
    SLIST_HEAD(, store_observer) observers;
    struct store_follower follower; /* or zeros */
    int *touched;
    size_t touched_count;

    struct stamp started;
    struct stamp counting_since; /* the first start since the boot */
    instant table_changed;
    instant stack_changed;
    int highest_index;        /* that any link ever had */
    size_t parents_elsewhere; /* links whose parent is in another namespace */
};

void store_init(struct store *store);
void store_clear(struct store *store);

void store_observe(struct store *store, struct store_observer *observer);
void store_unobserve(struct store *store, struct store_observer *observer);

/* A link appeared or changed. With `quiet`, a link that has no row yet is not news. */
void store_update(struct store *store, const struct link_report *report, bool quiet);

/* The same for what the kernel changes without an event. */
void store_update_details(struct store *store, struct link *link, const struct details *details);
void store_update_promiscuity(struct store *store, struct link *link, bool promiscuous);

/* The link's ethtool settings changed, so its speed and those above it must be read again. */
void store_note_media(struct store *store, struct link *link);

/* One of the link's IP addresses came or went. */
void store_note_address(struct store *store, int index, const struct address_change *change);

/* Each also finds a hidden link, since the configuration applies to those too. Or NULL. */
struct link *store_link_at(const struct store *store, int index);
struct link *store_link_named(const struct store *store, const char *name);

/* The link that the entry of the configuration applies to, or NULL. */
const struct link *store_link_of(const struct store *store, const struct config_entry *entry);

/* A link was deleted, or left the namespace. */
void store_remove(struct store *store, int index);

/* Notes that what is recorded of the link for a restart has changed. Events do so by themselves. */
void store_touch(struct store *store, struct link *link);

/* The index of such a link, which may have gone; or 0. */
int store_take_touched(struct store *store);

/* Takes ownership. */
void store_set_config(struct store *store, struct config *config);

/* The caller keeps `saved` until the next call. NULL says that the configuration in use is saved.
 */
void store_set_saved(struct store *store, const struct config *saved);

#endif
