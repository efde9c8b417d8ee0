/* Pages of values, read ahead from ifyangd. It knows OIDs and types, and nothing of IF-MIB. */
#ifndef IFYANG_DLMOD_CACHE_H
#define IFYANG_DLMOD_CACHE_H

#include "protocol/client.h"
#include "protocol/page.h"
#include "util/netsnmp.h"

/* Enough for a poller that walks all the columns of both tables side by side. */
#define CACHE_PAGES 64

/* Like snmpd's `oid` array, but as the page holds it. */
struct name {
    const uint32_t *subs;
    size_t length;
};

struct page {
    instant expires; /* NEVER for an empty slot */
    uint64_t used;
    uint32_t start[MAX_OID_LEN + 1];
    size_t start_length;
    bool after_start; /* a value at the start itself is left out */
    struct page_header header;
    struct buf data;
    const struct page_record **records;
    size_t cursor; /* where a walk will ask next */
};

/* A zeroed one is ready once `path` is set. */
struct cache {
    char *path;
    struct client client;
    bool connected;
    bool overdue; /* a page that we stopped waiting for is still to come */
    instant retry_at;
    instant now;
    uint64_t clock;
    struct page pages[CACHE_PAGES];
    struct page *recent;
};

struct lookup {
    struct name root; /* of the subtree, which a page never leaves */
    struct name from;
    bool inclusive;
    uint32_t session;
};

/* Once for each SNMP request: drops what has expired or what the daemon has declared outdated. */
void cache_revalidate(struct cache *cache);

/*
 * Finds the first value at or after lookup->from, and stores NULL if the subtree has none. It is
 * valid until the next call. False if the daemon cannot tell us right now.
 */
bool cache_find(struct cache *cache, const struct lookup *lookup, const struct page_record **found);

/* Disconnects and frees the pages. */
void cache_reset(struct cache *cache);

static inline struct name record_name(const struct page_record *record)
{
    return (struct name){ (const void *)(record + 1), record->name_length };
}

static inline const void *record_value(const struct page_record *record)
{
    return record_name(record).subs + record->name_length;
}

#endif
