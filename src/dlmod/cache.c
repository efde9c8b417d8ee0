#include "dlmod/cache.h"

#include <errno.h>

#include "dlmod/parse.h"
#include "util/alloc.h"

/* The longest that snmpd ever waits for the daemon. After that, AgentX answers until it is back. */
#define TIME_LIMIT (100 * MILLISECOND)
#define RETRY_AFTER SECOND

/* A lone GET should not pay for a walk's read-ahead, so pages start small and grow. */
#define FIRST_PAGE 16
#define GROWTH 4

static int compare_names(struct name a, struct name b)
{
    size_t shared = a.length < b.length ? a.length : b.length;

    for (size_t i = 0; i < shared; i++) {
        if (a.subs[i] != b.subs[i])
            return COMPARE(a.subs[i], b.subs[i]);
    }
    return COMPARE(a.length, b.length);
}

static void drop_pages(struct cache *cache)
{
    for (size_t i = 0; i < CACHE_PAGES; i++)
        cache->pages[i].expires = NEVER;
}

static void disconnect(struct cache *cache)
{
    if (cache->connected)
        client_close(&cache->client);
    cache->connected = cache->overdue = false;
    drop_pages(cache);
}

void cache_reset(struct cache *cache)
{
    disconnect(cache);
    for (size_t i = 0; i < CACHE_PAGES; i++)
        page_clear(&cache->pages[i]);
    cache->retry_at = NEVER;
}

/* Takes messages until one is a reply, and returns whether that came in time. */
static bool await_reply(struct cache *cache, instant deadline)
{
    struct error error;

    while (client_receive(&cache->client, deadline, &error)) {
        if (!wire_flag(&cache->client.reply, "outdated"))
            return true;
        drop_pages(cache);
    }
    if (error.code != ETIMEDOUT)
        disconnect(cache);
    return false;
}

void cache_revalidate(struct cache *cache)
{
    cache->now = clock_now();
    while (cache->connected && await_reply(cache, NEVER))
        cache->overdue = false;
}

static bool connect_if_due(struct cache *cache)
{
    struct error error;

    if (cache->overdue || cache->now < cache->retry_at)
        return false;
    if (cache->connected)
        return true;
    cache->connected = client_open(&cache->client, cache->path, &error);
    if (!cache->connected) {
        /* Only the first of a run of failures is worth a line. */
        if (cache->retry_at == NEVER)
            snmp_log(LOG_WARNING, "ifyang: not accelerating: %s\n", error.message);
        client_close(&cache->client);
    }
    cache->retry_at = cache->connected ? NEVER : cache->now + RETRY_AFTER;
    return cache->connected;
}

static bool ends_before(const struct page *page, struct name name)
{
    return compare_names(record_name(page->records[page->header.count - 1]), name) < 0;
}

/* An older page must not answer for a value that a newer one has given: a counter would step back.
 */
static void drop_overlapping(struct cache *cache, const struct page *newest)
{
    for (struct page *page = cache->pages; page < cache->pages + CACHE_PAGES; page++) {
        if (page != newest && page->expires && page->header.count && newest->header.count &&
            !ends_before(page, record_name(newest->records[0])) &&
            !ends_before(newest, record_name(page->records[0])))
            page->expires = NEVER;
    }
}

static bool fetch(struct cache *cache, struct page *page, const struct lookup *lookup, size_t count)
{
    instant asked = clock_now();
    struct buf *request;
    struct error error;
    struct field body;

    if (!connect_if_due(cache))
        return false;
    request = client_begin(&cache->client, "page");
    /* The very next OID, so that nothing is fetched for a value that the caller has already. */
    memcpy(page->start, lookup->from.subs, lookup->from.length * sizeof(uint32_t));
    page->start[lookup->from.length] = 0;
    page->start_length = lookup->from.length;
    page->after_start = !lookup->inclusive && page->start_length < MAX_OID_LEN;
    page->expires = NEVER;
    wire_put(request, "start", page->start,
             (page->start_length + page->after_start) * sizeof(uint32_t));
    wire_put_flag(request, "lazy", true);
    wire_put_number(request, "count", count);
    if (!client_send(&cache->client, asked + TIME_LIMIT, &error)) {
        disconnect(cache);
        return false;
    }
    if (!await_reply(cache, asked + TIME_LIMIT)) {
        cache->overdue = cache->connected;
        return false;
    }
    body = client_body(&cache->client);
    if (!page_parse(page, body.data, body.length) || page->header.session != lookup->session) {
        cache->retry_at = asked + RETRY_AFTER;
        return false;
    }
    page->expires = asked + page->header.lifetime_ms * MILLISECOND;
    drop_overlapping(cache, page);
    return true;
}

static int compare_to_record(const void *key, const void *record)
{
    const struct lookup *lookup = key;
    int order =
        compare_names(lookup->from, record_name(*(const struct page_record *const *)record));

    return order == 0 && !lookup->inclusive ? 1 : order;
}

/* The position of the first record that answers the lookup. A walk finds it without a search. */
static size_t position(const struct page *page, const struct lookup *lookup)
{
    size_t at = page->cursor;

    if (at && !lookup->inclusive &&
        compare_names(lookup->from, record_name(page->records[at - 1])) == 0)
        return at;
    return lower_bound(lookup, page->records, page->header.count, sizeof(void *),
                       compare_to_record);
}

static bool answer(struct cache *cache, struct page *page, const struct lookup *lookup,
                   const struct page_record **found)
{
    size_t at = position(page, lookup);

    if (at == page->header.count && !page->header.complete)
        return false;
    *found = at < page->header.count ? page->records[at] : NULL;
    page->cursor = at + (*found != NULL);
    page->used = ++cache->clock;
    cache->recent = page;
    return true;
}

static bool may_hold(const struct cache *cache, const struct page *page,
                     const struct lookup *lookup)
{
    struct name start = { page->start, page->start_length };
    struct name root = { page->start, lookup->root.length };

    return page->expires > cache->now && page->header.session == lookup->session &&
           start.length >= root.length && compare_names(root, lookup->root) == 0 &&
           compare_names(start, lookup->from) < (page->after_start && lookup->inclusive ? 0 : 1);
}

/* Whether a walk has just come to where the page stood, even if the page is no longer valid. */
static bool continues(const struct page *page, const struct lookup *lookup)
{
    return page->cursor &&
           compare_names(lookup->from, record_name(page->records[page->cursor - 1])) == 0;
}

bool cache_find(struct cache *cache, const struct lookup *lookup, const struct page_record **found)
{
    struct page *victim = cache->pages;
    size_t count = FIRST_PAGE;

    if (cache->recent && may_hold(cache, cache->recent, lookup) &&
        answer(cache, cache->recent, lookup, found))
        return true;
    for (struct page *page = cache->pages; page < cache->pages + CACHE_PAGES; page++) {
        if (may_hold(cache, page, lookup) && answer(cache, page, lookup, found))
            return true;
    }
    for (struct page *page = cache->pages; page < cache->pages + CACHE_PAGES; page++) {
        if (continues(page, lookup)) {
            /* Sized by what was used, so pages shrink again while changes keep outdating them. */
            count = page->cursor * GROWTH > count ? page->cursor * GROWTH : count;
            victim = page;
            break;
        }
        victim = page->used < victim->used ? page : victim;
    }
    return fetch(cache, victim, lookup, count) && answer(cache, victim, lookup, found);
}
